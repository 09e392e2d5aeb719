import { readFile } from 'node:fs/promises'
import { relative } from 'pathe'
import type { TestProject } from '../../api/test-project.js'
import type { TestArtifact } from '../../model/artifact.js'
import type { RunEvent } from '../../model/events.js'
import { attachedFiles, storeAttachments } from '../../engine/attachments.js'
import type { RunSink } from '../../engine/executor.js'
import type { Step } from './protocol.js'

/** Keeps all that one file does on an agent. It is sent in one piece, so an agent that dies has reported nothing. */
export class Recording implements RunSink {
  readonly steps: Step[] = []
  #failedTests = 0

  constructor(
    private readonly project: TestProject,
    private readonly failedElsewhere: () => number,
  ) {}

  emit(_project: TestProject, events: readonly RunEvent[]): void {
    this.#failedTests += events.filter(
      event => event.type === 'task' && event.step === 'test-finished' && event.result?.state === 'fail',
    ).length
    this.steps.push({ kind: 'events', events: [...events] })
  }

  async recordArtifact(testId: string, artifact: TestArtifact): Promise<TestArtifact> {
    const { config } = this.project
    await storeAttachments(artifact, testId, config)
    const travelling = structuredClone(artifact)
    const contents = new Map<string, Uint8Array>()
    for (const attachment of attachedFiles(travelling)) {
      const content = await readFile(attachment.path)
      attachment.path = relative(config.attachmentsDir, attachment.path)
      contents.set(attachment.path, content)
    }
    this.steps.push({ kind: 'artifact', testId, artifact: travelling, contents })
    return artifact
  }

  async countFailedTests(): Promise<number> {
    return this.failedElsewhere() + this.#failedTests
  }

  async drained(): Promise<void> {}
}
