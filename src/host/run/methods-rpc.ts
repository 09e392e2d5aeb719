import type { TaskEventPack, TaskResultPack } from '../../api/reporter.js'
import type { TestProject } from '../../api/test-project.js'
import type { Vitest } from '../../api/vitest.js'
import type { TestArtifact } from '../../model/artifact.js'
import { TuttiError } from '../../model/error.js'
import type { AfterSuiteRunMeta, AsyncLeak, CancelReason, RunEvent, TaskUpdateEvent, UserConsoleLog } from '../../model/events.js'
import type { SnapshotResult } from '../../model/snapshot.js'
import type { File } from '../../model/task.js'
import { serializeError } from '../../text/serialize-error.js'
import type { RunSink } from './executor.js'

/** Where each instance's custom pools report at the moment. */
export const sinks = new WeakMap<Vitest, RunSink>()

/** What a custom pool can ask of the host. Every argument and result is plain data. */
export interface RuntimeRPC {
  /** A file is about to be imported. */
  onQueued: (file: File) => Promise<void>
  /** The tasks of these files are known. */
  onCollected: (files: File[]) => Promise<void>
  /** Tasks have new results. Without `events`, each step is told from the result. */
  onTaskUpdate: (packs: TaskResultPack[], events?: TaskEventPack[]) => Promise<void>
  /** A test recorded an artifact. */
  onTaskArtifactRecord: (testId: string, artifact: TestArtifact) => Promise<TestArtifact>
  /** A test wrote to the console. */
  onUserConsoleLog: (log: UserConsoleLog) => Promise<void>
  /** An error belongs to no test. */
  onUnhandledError: (error: unknown, type: string) => Promise<void>
  /** Resources outlived their file. */
  onAsyncLeaks: (leaks: AsyncLeak[]) => Promise<void>
  /** A file's coverage is ready. */
  onAfterSuiteRun: (meta: AfterSuiteRunMeta) => Promise<void>
  /** A file's snapshots are saved. */
  snapshotSaved: (result: SnapshotResult) => Promise<void>
  /** Cancels the run. */
  onCancel: (reason: CancelReason) => void
  /** How many tests of the run have failed. */
  getCountOfFailedTests: () => Promise<number>
  /** The snapshot file of a test file. */
  resolveSnapshotPath: (testPath: string) => string
  /** Resolves an import as the project's Vite does. */
  resolve: (id: string, importer?: string, environment?: string) => Promise<{ id: string, file: string, url: string } | null>
  /** Gives a module for Vite's module runner. */
  fetch: (id: string, importer?: string, environment?: string, options?: { cached?: boolean, startOffset?: number }) => Promise<unknown>
  /** Gives a module's code after the project's plugins. */
  transform: (id: string) => Promise<{ code?: string }>
}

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
    if (!current) throw new TuttiError('TUTTI_NO_RUN', 'A pool can report only while its runTests or collectTests is running.')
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
    onUserConsoleLog: log => emit({ type: 'log', log }),
    onUnhandledError: (error, kind) => emit({ type: 'unhandled-error', kind, error: serializeError(error) }),
    onAsyncLeaks: leaks => emit({ type: 'leaks', leaks }),
    onAfterSuiteRun: meta => emit({ type: 'coverage', meta }),
    snapshotSaved: result => emit({ type: 'snapshots', result }),
    onCancel: reason => void vitest.cancelCurrentRun(reason),
    getCountOfFailedTests: () => sink().countFailedTests(),
    resolveSnapshotPath: testPath => vitest.snapshot.resolvePath(testPath, { config: project.serializedConfig }),
    async resolve(id, importer, environment = 'ssr') {
      const found = await vite.environments[environment].pluginContainer.resolveId(id, importer)
      return found && { id: found.id, file: found.id.split('?')[0], url: found.id }
    },
    fetch: (id, importer, environment = 'ssr', options) => vite.environments[environment].fetchModule(id, importer, options),
    transform: async id => ({ code: (await project.modules.transform(id)).code }),
  }
}
