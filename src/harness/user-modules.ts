import { addSerializer, type SnapshotSerializer } from '../expect/snapshot/index.js'
import { TuttiError } from '../model/error.js'
import type { SnapshotEnvironment } from '../model/snapshot.js'
import type { VitestRunner } from '../runner/types/runner.js'
import type { DiffOptions } from '../text/diff.js'
import type { CurrentFile } from './current-file.js'
import { loadDefault } from './default-export.js'
import { BenchmarkRunner, TestRunner } from './test-runner.js'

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
  // A runner may bring a config of its own, written before these existed.
  runner.config.dialect ??= config.dialect
  runner.config.taskTitleValueFormatTruncate ??= config.taskTitleValueFormatTruncate
  return runner
}
