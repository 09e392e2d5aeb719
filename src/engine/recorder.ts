import type { TestArtifact } from '../model/artifact.js'
import type { RunEvent } from '../model/events.js'
import type { Recording } from '../model/recording.js'
import { storeAttachments } from './attachments.js'
import type { RunSink } from './executor.js'
import type { Project } from './project.js'

/** Keeps all that one file does, and tells nobody. */
export class Recorder implements RunSink {
  readonly recording: Recording = []
  #failedTests = 0

  constructor(
    private readonly project: Project,
    private readonly failedElsewhere: () => number,
  ) {}

  emit(_project: Project, events: readonly RunEvent[]): void {
    for (const event of events) {
      if (event.type === 'task' && event.step === 'test-finished' && event.result?.state === 'fail') this.#failedTests++
      this.recording.push(event)
    }
  }

  async recordArtifact(testId: string, artifact: TestArtifact): Promise<TestArtifact> {
    await storeAttachments(artifact, testId, this.project.config)
    this.showArtifact(testId, structuredClone(artifact))
    return artifact
  }

  showArtifact(testId: string, artifact: TestArtifact): void {
    this.recording.push({ type: 'artifact', testId, artifact })
  }

  async countFailedTests(): Promise<number> {
    return this.failedElsewhere() + this.#failedTests
  }

  async drained(): Promise<void> {}
}
