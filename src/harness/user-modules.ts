import { addSerializer, type SnapshotSerializer } from '../expect/snapshot/index.js'
import { TuttiError } from '../model/error.js'
import type { SnapshotEnvironment } from '../model/snapshot.js'
import type { VitestRunner } from '../runner/types/runner.js'
import type { DiffOptions } from '../text/diff.js'
import type { CurrentFile } from './current-file.js'
import { BenchmarkRunner, TestRunner } from './test-runner.js'

type Exported = Record<string, unknown>

/** The default export of a module that an option names. */
async function loadDefault<T>(
  { modules }: CurrentFile,
  option: string,
  path: string,
  wanted: string,
  isValid: (value: Exported) => boolean,
): Promise<T> {
  const value = (await modules.import(path)).default as Exported | null | undefined
  if (value != null && isValid(value)) return value as T
  throw new TuttiError(
    'TUTTI_INVALID_MODULE',
    `The option "${option}" names ${path}, whose default export must be ${wanted}.`,
  )
}

export async function loadDiffOptions(file: CurrentFile): Promise<DiffOptions | undefined> {
  const { diff } = file.config
  return typeof diff === 'string'
    ? loadDefault(file, 'diff', diff, 'an object of options', value => typeof value === 'object')
    : diff
}

export async function loadSnapshotModules(file: CurrentFile): Promise<void> {
  const { snapshotSerializers, snapshotEnvironment } = file.config
  for (const path of snapshotSerializers) {
    addSerializer(
      await loadDefault<SnapshotSerializer>(
        file,
        'snapshotSerializers',
        path,
        'a serializer, with "test" and either "serialize" or "print"',
        ({ test, serialize, print }) => typeof test === 'function' && typeof (serialize ?? print) === 'function',
      ),
    )
  }
  if (snapshotEnvironment) {
    file.snapshots = await loadDefault<SnapshotEnvironment>(
      file,
      'snapshotEnvironment',
      snapshotEnvironment,
      'a snapshot environment',
      ({ readSnapshotFile }) => typeof readSnapshotFile === 'function',
    )
  }
}

export async function createRunner(file: CurrentFile): Promise<VitestRunner> {
  const { config } = file
  if (!config.runner)
    return config.mode === 'benchmark'
      ? new BenchmarkRunner(config)
      : (file.platform.createRunner?.(config) ?? new TestRunner(config))
  const Runner = await loadDefault<new (given: typeof config) => VitestRunner>(
    file,
    'runner',
    config.runner,
    'a class',
    value => typeof value === 'function',
  )
  const runner = new Runner(config)
  if (typeof runner.importFile !== 'function')
    throw new TuttiError('TUTTI_INVALID_MODULE', `The runner in ${config.runner} must have an "importFile" method.`)
  runner.config ??= config
  return runner
}
