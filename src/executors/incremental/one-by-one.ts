import type { RunSink } from '../../engine/executor.js'
import type { Specification } from '../../engine/project.js'
import type { RunFile } from '../pool/worker-pool.js'
import { witnessOf } from './executor.js'
import { type Asked, History, type Workspace } from './history.js'
import { play } from './playback.js'

/** An incremental run whose files are not known ahead, as an agent's are. It lasts as long as `work`. */
export async function replayOneByOne(
  workspace: Workspace,
  asked: Asked & { cancel: AbortSignal; verify: number },
  runFile: RunFile,
  work: (runOrReplay: RunFile) => Promise<void>,
): Promise<void> {
  const history = new History(workspace, asked)
  const runOrReplay = async (specification: Specification, sink: RunSink, slot: number): Promise<void> => {
    const finding = await history.find(specification)
    if (finding.kind === 'known' && Math.random() >= asked.verify) {
      play(finding, sink)
      return history.touch(finding.entry)
    }
    const witness = witnessOf(finding, history, asked.cancel, true)
    await runFile(specification, sink, slot, witness)
    if (witness.mayHaveWritten) history.lookAgain()
  }
  await work(runOrReplay).finally(() => history.close())
}
