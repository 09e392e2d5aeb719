import { rmSync } from 'node:fs'
import { attachedFiles } from '../../engine/attachments.js'
import type { RunSink } from '../../engine/executor.js'
import { fileTaskOf, type Specification } from '../../engine/project.js'
import type { CoverageTarget } from '../../engine/remote-coverage.js'
import { replay } from '../../engine/replay.js'
import type { TestArtifact } from '../../model/artifact.js'
import { plainError, TuttiError } from '../../model/error.js'
import type { RunEvent } from '../../model/events.js'
import { writeFileAtomically } from '../../system/atomic-write.js'
import { confine, isInside } from './confine.js'
import type { FileResult } from './protocol.js'
import { Relocation } from './relocation.js'

/** Shows what files did on agents to the coordinator's run, as if they had run here. */
export class Playback {
  /** The content of each snapshot file to write, or `null` to remove it. */
  readonly #snapshots = new Map<string, string | null>()

  constructor(
    private readonly sink: RunSink,
    private readonly folder: string,
    private readonly coverage: CoverageTarget | undefined,
  ) {}

  /** Without a specification, the file has been reported already, from another agent. */
  play(result: FileResult & { agent: string }, specification: Specification | undefined): void {
    const { agent, recording, coverage } = result
    const relocation = new Relocation(result.folder, this.folder)
    this.coverage?.learn(agent, coverage, {
      move: text => relocation.text(text),
      isOurs: path => isInside(this.folder, path),
    })
    if (!specification) return
    try {
      for (const event of recording) {
        if (event.type === 'artifact') this.#adoptArtifact(event.artifact, result, specification, relocation)
        else this.#adopt(event, specification, relocation, agent)
      }
    } catch (error) {
      return this.fail(specification, `The result from the agent ${agent} cannot be used. ${(error as Error).message}`)
    }
    this.coverage?.add(agent, coverage)
    for (const event of recording) if (event.type === 'snapshot-file') this.#snapshots.set(event.path, event.content)
    replay(recording, specification, this.sink)
  }

  /** Ends a file that gave no result. */
  fail(specification: Specification, message: string): void {
    const { project, taskId: fileId } = specification
    this.sink.emit(project, [
      { type: 'queued', file: fileTaskOf(specification) },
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

  /** Gives an event the paths of this machine, and refuses those that leave the checkout. */
  #adopt(event: RunEvent, { moduleId }: Specification, relocation: Relocation, agent: string): void {
    relocation.event(event)
    if (event.type === 'queued' || event.type === 'collected') event.file.filepath = moduleId
    if (event.type === 'snapshot-file') event.path = confine(this.folder, event.path)
    if (event.type === 'finished' && event.measurements.worker) event.measurements.worker.agent = agent
  }

  #adoptArtifact(artifact: TestArtifact, result: FileResult, { project }: Specification, relocation: Relocation): void {
    relocation.artifact(artifact)
    for (const attachment of attachedFiles(artifact)) {
      const content = result.attachments.get(attachment.path)
      const name = JSON.stringify(attachment.path)
      if (!content) throw new TuttiError('TUTTI_QUEUE_PATH', `The attachment ${name} came without its content.`)
      attachment.path = confine(project.config.attachmentsDir, attachment.path)
      writeFileAtomically(attachment.path, content)
    }
  }
}
