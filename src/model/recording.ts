import type { TestArtifact } from './artifact.js'
import type { RunEvent } from './events.js'
import type { File, Task } from './task.js'

/** A test recorded an artifact, whose attachments are stored already. */
export interface ArtifactEvent {
  /** Tells it from the events of a run. */
  type: 'artifact'
  /** The test's id. */
  testId: string
  /** The artifact, or the annotation as one. */
  artifact: TestArtifact
}

/** All that one file did, in its order, as plain data. A replay of it looks to reporters like a run. */
export type Recording = (RunEvent | ArtifactEvent)[]

/** A copy of the tree without what later events add to it. */
function bareCopy(task: Task, file?: File, suite?: Task): Task {
  const copy = { ...task, logs: undefined, suite: suite === file ? undefined : suite } as Task
  copy.file = file ?? (copy as File)
  if (copy.type === 'test') return Object.assign(copy, { annotations: [], artifacts: [], benchmarks: [] })
  copy.tasks = copy.tasks.map(child => bareCopy(child, copy.file, copy))
  return copy
}

function recordTask(task: Task, recording: Recording): void {
  const { id, type, result, meta, logs = [] } = task
  recording.push({ type: 'task', id, step: `${type}-prepare`, result, meta })
  for (const log of logs) recording.push({ type: 'log', log: { ...log, taskId: id } })
  if (task.type === 'suite') {
    for (const child of task.tasks) recordTask(child, recording)
  } else {
    const notes = (task.annotations ?? []).map(annotation => ({ type: 'internal:annotation' as const, annotation }))
    const measured = (task.benchmarks ?? []).map(benchmark => ({ type: 'internal:benchmark' as const, benchmark }))
    for (const artifact of [...notes, ...measured, ...(task.artifacts ?? [])])
      recording.push({ type: 'artifact', testId: id, artifact })
  }
  recording.push({ type: 'task', id, step: `${type}-finished`, result, meta })
}

/** The events that lead to a finished file. */
export function recordingOf(file: File): Recording {
  const recording: Recording = [{ type: 'collected', file: bareCopy(file) as File }]
  recordTask(file, recording)
  recording.push({ type: 'finished', fileId: file.id, measurements: {} })
  return recording
}

/** The file that a recording is of. */
export function recordedFile(recording: Recording): File {
  return recording.findLast(event => event.type === 'collected' || event.type === 'queued')!.file
}
