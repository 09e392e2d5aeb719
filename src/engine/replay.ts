import type { TestProject } from '../api/test-project.js'
import type { Vitest } from '../api/vitest.js'
import type { StoredRuns } from '../model/stored-runs.js'
import { TuttiError } from '../model/error.js'
import type { RunEvent } from '../model/events.js'
import type { File, Task } from '../model/task.js'
import { Dispatcher } from './dispatcher.js'
import type { RunSink } from './executor.js'
import { reportEnd, type RunContext } from './test-run.js'

function projectOf(vitest: Vitest, file: File): TestProject {
  const project = vitest.projects.find(({ name }) => name === (file.projectName ?? ''))
  if (project) return project
  throw new TuttiError(
    'TUTTI_UNKNOWN_PROJECT',
    `A blob report holds ${file.name} of the project "${file.projectName ?? ''}", which this config does not define.`,
  )
}

/** Emits the events that the task gave when it ran. What they add to a task is taken from it first. */
async function replayTask(task: Task, project: TestProject, sink: RunSink): Promise<void> {
  const { id, result, meta } = task
  const logs = (task.logs?.splice(0) ?? []).map((log): RunEvent => ({ type: 'log', log: { ...log, taskId: id } }))
  sink.emit(project, [{ type: 'task', id, step: `${task.type}-prepare`, result, meta }, ...logs])
  if (task.type === 'suite') {
    for (const child of task.tasks) await replayTask(child, project, sink)
  } else {
    for (const annotation of task.annotations?.splice(0) ?? [])
      await sink.recordArtifact(id, { type: 'internal:annotation', annotation })
    for (const artifact of task.artifacts?.splice(0) ?? []) await sink.recordArtifact(id, artifact)
  }
  sink.emit(project, [{ type: 'task', id, step: `${task.type}-finished`, result, meta }])
}

/** Shows stored results to the reporters as if the files ran now. */
export async function replay(context: RunContext, blobs: StoredRuns): Promise<void> {
  const { vitest, hub, coverage } = context
  const { state, snapshot } = vitest
  const dispatcher = new Dispatcher({ method: 'run', state, hub, snapshot, keepsAttachments: true })
  const files = blobs.files.map(file => ({ file, project: projectOf(vitest, file) }))
  state.clearErrors()
  state.blobs = blobs
  await hub.report(
    'onTestRunStart',
    files.map(({ file, project }) => project.createSpecification(file.filepath, undefined, file.pool)),
  )
  for (const { file, project } of files) {
    dispatcher.emit(project, [{ type: 'collected', file }])
    await replayTask(file, project, dispatcher)
    dispatcher.emit(project, [{ type: 'finished', fileId: file.id, measurements: {} }])
  }
  await dispatcher.finish()
  for (const error of blobs.errors) state.errorsSet.add(error)
  for (const leak of blobs.leaks) state.leakSet.add(leak)
  snapshot.restore(blobs.snapshots)
  const { modules } = dispatcher
  const hasFailed = modules.length === 0 ? !vitest.config.passWithNoTests : modules.some(module => !module.ok())
  const merged = await coverage.merge(blobs.coverages)
  await reportEnd(context, modules, hasFailed ? 'failed' : 'passed', merged)
  await coverage.reportMerged(merged, blobs.coverages)
}
