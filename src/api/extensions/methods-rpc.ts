import type { RunSink } from '../../engine/executor.js'
import { TuttiError } from '../../model/error.js'
import type { RunEvent, TaskUpdateEvent } from '../../model/events.js'
import type { RuntimeRPC, TaskEventPack, TaskResultPack } from '../../model/pool-rpc.js'
import { serializeError } from '../../text/serialize-error.js'
import type { TestProject } from '../test-project.js'
import type { Vitest } from '../vitest.js'

/** Where each instance's custom pools report at the moment. */
export const sinks = new WeakMap<Vitest, RunSink>()

function stepOf([id, result]: TaskResultPack, { vitest }: TestProject): TaskUpdateEvent {
  const kind = vitest.state.idMap.get(id)?.type ?? 'test'
  return !result || result.state === 'run' || result.state === 'queued' ? `${kind}-prepare` : `${kind}-finished`
}

function taskEvents(project: TestProject, packs: TaskResultPack[], steps: TaskEventPack[]): RunEvent[] {
  const packsById = new Map(packs.map(pack => [pack[0], pack]))
  const stepped = new Set(steps.map(([id]) => id))
  // The end of a suite ends what is in it, so the deepest results must come first. A child's id extends its parent's.
  const told = packs.filter(([id]) => !stepped.has(id)).sort(([a], [b]) => b.split('_').length - a.split('_').length)
  return [...told.map((pack): TaskEventPack => [pack[0], stepOf(pack, project)]), ...steps].map(([id, step]) => {
    const task = project.vitest.state.idMap.get(id)
    const [, result, meta] = packsById.get(id) ?? [id, task?.result, task?.meta ?? {}]
    return { type: 'task', id, step, result, meta }
  })
}

/** The functions through which a `ProcessPool` reports, directly or over any channel. */
export function createMethodsRPC(project: TestProject): RuntimeRPC {
  const { vitest, vite } = project
  const sink = (): RunSink => {
    const current = sinks.get(vitest)
    if (!current)
      throw new TuttiError('TUTTI_NO_RUN', 'A pool can report only while its runTests or collectTests is running.')
    return current
  }
  const emit = async (...events: RunEvent[]): Promise<void> => {
    sink().emit(project, events)
    await sink().drained()
  }
  return {
    onQueued: file => emit({ type: 'queued', file }),
    onCollected: files => emit(...files.map((file): RunEvent => ({ type: 'collected', file }))),
    async onTaskUpdate(packs, events = []) {
      await sink().drained()
      sink().emit(project, taskEvents(project, packs, events))
      await sink().drained()
    },
    onTaskArtifactRecord: (testId, artifact) => sink().recordArtifact(testId, artifact),
    async onTestBenchmark(testId, benchmark) {
      await sink().recordArtifact(testId, { type: 'internal:benchmark', benchmark })
    },
    readBenchmarkResult: path => project.benchmark.readResult(path),
    writeBenchmarkResult: (path, data) => project.benchmark.writeResult(path, data),
    onUserConsoleLog: log => emit({ type: 'log', log }),
    onUnhandledError: (error, kind) => emit({ type: 'unhandled-error', kind, error: serializeError(error) }),
    onAsyncLeaks: leaks => emit({ type: 'leaks', leaks }),
    async onTestModuleDependencies(filepath, dependencies) {
      const { experimental, sinceLastRun } = vitest.config
      if (!experimental.recordDependencies && !sinceLastRun) return
      await sink().drained()
      const startTime = vitest.state.getFiles([filepath])[0]?.result?.startTime ?? Date.now()
      await vitest.lifecycle.session.records.addReported(project.createSpecification(filepath), dependencies, startTime)
    },
    onAfterSuiteRun: meta => emit({ type: 'coverage', meta }),
    snapshotSaved: result => emit({ type: 'snapshots', result }),
    onCancel: reason => void vitest.cancelCurrentRun(reason),
    getCountOfFailedTests: () => sink().countFailedTests(),
    resolveSnapshotPath: testPath => vitest.snapshot.resolvePath(testPath, { config: project.serializedConfig }),
    async resolve(id, importer, environment = 'ssr') {
      const found = await vite.environments[environment].pluginContainer.resolveId(id, importer)
      return found && { id: found.id, file: found.id.split('?')[0], url: found.id }
    },
    fetch: (id, importer, environment = 'ssr', options) =>
      vite.environments[environment].fetchModule(id, importer, options),
    transform: async id => ({ code: (await project.modules.transform(id)).code }),
  }
}
