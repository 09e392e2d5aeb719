import { rmSync } from 'node:fs'
import type { TestSpecification } from '../../api/test-specification.js'
import { plainError, TuttiError } from '../../model/error.js'
import type { RunEvent } from '../../model/events.js'
import { writeFileAtomically } from '../../system/atomic-write.js'
import { createFileTask } from '../../model/task-tree.js'
import { attachedFiles } from '../../engine/attachments.js'
import type { RunSink } from '../../engine/executor.js'
import { confine } from './confine.js'
import type { CoverageReceiver } from './coverage-relay.js'
import type { Message, Step } from './protocol.js'
import { Relocation } from './relocation.js'

type Result = Extract<Message, { kind: 'result' }>

/** Shows what files did on agents to the coordinator's run, as if they had run here. */
export class Playback {
  /** The content of each snapshot file to write, or `null` to remove it. */
  readonly #snapshots = new Map<string, string | null>()

  constructor(
    private readonly sink: RunSink,
    private readonly folder: string,
    private readonly coverage: CoverageReceiver | undefined,
  ) {}

  /** Without a specification, the file has been reported already, from another agent. */
  async play({ agent, folder, steps, coverage }: Result, specification: TestSpecification | undefined): Promise<void> {
    const relocation = new Relocation(folder, this.folder)
    this.coverage?.learn(agent, coverage, relocation)
    if (!specification) return
    try {
      for (const step of steps) this.#adopt(step, specification, relocation, agent)
    } catch (error) {
      return this.fail(specification, `The result from the agent ${agent} cannot be used. ${(error as Error).message}`)
    }
    this.coverage?.add(agent, coverage)
    for (const step of steps) {
      if (step.kind === 'artifact') await this.sink.recordArtifact(step.testId, step.artifact)
      else this.#emit(specification, step.events)
    }
  }

  /** Ends a file that gave no result. */
  fail({ project, moduleId, pool, taskId: fileId }: TestSpecification, message: string): void {
    this.sink.emit(project, [
      { type: 'queued', file: createFileTask(moduleId, project.config.root, project.name, pool) },
      { type: 'lost', fileId, error: plainError(message) },
      { type: 'finished', fileId, measurements: {} },
    ])
  }

  /** It comes last, because an agent that shares this checkout would find its sources changed. */
  saveSnapshots(): void {
    for (const [path, content] of this.#snapshots) {
      if (content === null) rmSync(path, { force: true })
      else writeFileAtomically(path, content)
    }
  }

  #emit({ project }: TestSpecification, events: RunEvent[]): void {
    for (const event of events) if (event.type === 'snapshot-file') this.#snapshots.set(event.path, event.content)
    this.sink.emit(project, events)
  }

  /** Gives a step the paths of this machine, and refuses those that leave the checkout. */
  #adopt(step: Step, { moduleId, project }: TestSpecification, relocation: Relocation, agent: string): void {
    if (step.kind === 'artifact') {
      relocation.artifact(step.artifact)
      for (const attachment of attachedFiles(step.artifact)) {
        const content = step.contents.get(attachment.path)
        if (!content)
          throw new TuttiError(
            'TUTTI_QUEUE_PATH',
            `The attachment ${JSON.stringify(attachment.path)} came without its content.`,
          )
        attachment.path = confine(project.config.attachmentsDir, attachment.path)
        writeFileAtomically(attachment.path, content)
      }
      return
    }
    for (const event of step.events) {
      relocation.event(event)
      if (event.type === 'queued' || event.type === 'collected') event.file.filepath = moduleId
      if (event.type === 'snapshot-file') event.path = confine(this.folder, event.path)
      if (event.type === 'finished' && event.measurements.worker) event.measurements.worker.agent = agent
    }
  }
}
