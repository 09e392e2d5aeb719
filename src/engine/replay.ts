import type { RunEvent } from '../model/events.js'
import { recordedFile, type Recording } from '../model/recording.js'
import { walkTasks } from '../model/task-tree.js'
import type { RunSink } from './executor.js'
import type { Specification } from './project.js'

/** Gives a recording the ids of this instance, which differ where two files share a hash. */
function renumber(recording: Recording, from: string, to: string): void {
  const moved = (id: string): string => (id === from || id.startsWith(`${from}_`) ? to + id.slice(from.length) : id)
  for (const event of recording) {
    if ('file' in event) for (const task of walkTasks(event.file)) task.id = moved(task.id)
    if ('id' in event) event.id = moved(event.id)
    if ('fileId' in event) event.fileId = moved(event.fileId)
    if ('testId' in event) event.testId = moved(event.testId)
    if ('taskId' in event) event.taskId &&= moved(event.taskId)
    if ('log' in event) event.log.taskId &&= moved(event.log.taskId)
  }
}

/** Shows a recording to a run, as if its file ran now. The recording is used up. */
export function replay(recording: Recording, { project, taskId }: Specification, sink: RunSink): void {
  const { id } = recordedFile(recording)
  if (id !== taskId) renumber(recording, id, taskId)
  let from = 0
  for (const [index, event] of recording.entries()) {
    if (event.type !== 'artifact') continue
    sink.emit(project, recording.slice(from, index) as RunEvent[])
    sink.showArtifact(event.testId, event.artifact)
    from = index + 1
  }
  sink.emit(project, recording.slice(from) as RunEvent[])
}
