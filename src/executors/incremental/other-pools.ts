import type { Execution, RunSink } from '../../engine/executor.js'
import type { RunEvent } from '../../model/events.js'
import { runsOnWorkers } from '../pool/launch.js'
import { whyNeverReplayed } from './history.js'

/** A sink that says of each file in another pool than the workers' why it was not replayed. */
export function withReasons({ sink, specifications }: Execution): RunSink {
  const pools = new Map(specifications.filter(one => !runsOnWorkers(one)).map(({ taskId, pool }) => [taskId, pool]))
  const explain = (event: RunEvent): RunEvent => {
    if (event.type === 'collected' && pools.has(event.file.id))
      event.file.incremental = { replayed: false, reason: whyNeverReplayed(pools.get(event.file.id)) }
    return event
  }
  return {
    emit: (project, events) => sink.emit(project, events.map(explain)),
    recordArtifact: (testId, artifact) => sink.recordArtifact(testId, artifact),
    showArtifact: (testId, artifact) => sink.showArtifact(testId, artifact),
    countFailedTests: () => sink.countFailedTests(),
    drained: () => sink.drained(),
  }
}
