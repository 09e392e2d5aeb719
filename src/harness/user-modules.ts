import { addSerializer, type SnapshotSerializer } from '../expect/snapshot/index.js'
import { TuttiError } from '../model/error.js'
import type { SnapshotEnvironment } from '../model/snapshot.js'
import type { VitestRunner } from '../runner/types/runner.js'
import type { DiffOptions } from '../text/diff.js'
import type { CurrentFile } from './current-file.js'
import { BenchmarkRunner, TestRunner } from './test-runner.js'

type Exported = Record<string, unknown>

/** What the default export of a module must be, by the option that names the module. */
const WANTED = {
  diff: { kind: 'an object of options', isValid: value => typeof value === 'object' },
  runner: { kind: 'a class', isValid: value => typeof value === 'function' },
  snapshotEnvironment: {
    kind: 'a snapshot environment',
    isValid: value => typeof value.readSnapshotFile === 'function',
  },
  snapshotSerializers: {
    kind: 'a serializer, with "test" and either "serialize" or "print"',
    isValid: ({ test, serialize, print }) => typeof test === 'function' && typeof (serialize ?? print) === 'function',
  },
} satisfies Record<string, { kind: string; isValid: (value: Exported) => boolean }>

async function loadDefault<T>({ modules }: CurrentFile, option: keyof typeof WANTED, path: string): Promise<T> {
  const { kind, isValid } = WANTED[option]
  const value = (await modules.import(path)).default as Exported | null | undefined
  if (value != null && isValid(value)) return value as T
  const message = `The option "${option}" names ${path}, whose default export must be ${kind}.`
  throw new TuttiError('TUTTI_INVALID_MODULE', message)
}

export async function loadDiffOptions(file: CurrentFile): Promise<DiffOptions | undefined> {
  const { diff } = file.config
  return typeof diff === 'string' ? loadDefault(file, 'diff', diff) : diff
}

export async function loadSnapshotModules(file: CurrentFile): Promise<void> {
  const { snapshotSerializers, snapshotEnvironment } = file.config
  for (const path of snapshotSerializers)
    addSerializer(await loadDefault<SnapshotSerializer>(file, 'snapshotSerializers', path))
  if (snapshotEnvironment)
    file.snapshots = await loadDefault<SnapshotEnvironment>(file, 'snapshotEnvironment', snapshotEnvironment)
}

export async function createRunner(file: CurrentFile): Promise<VitestRunner> {
  const { config } = file
  if (!config.runner && config.mode === 'benchmark') return new BenchmarkRunner(config)
  if (!config.runner) return file.platform.createRunner?.(config) ?? new TestRunner(config)
  const Runner = await loadDefault<new (given: typeof config) => VitestRunner>(file, 'runner', config.runner)
  const runner = new Runner(config)
  if (typeof runner.importFile !== 'function')
    throw new TuttiError('TUTTI_INVALID_MODULE', `The runner in ${config.runner} must have an "importFile" method.`)
  runner.config ??= config
  return runner
}
