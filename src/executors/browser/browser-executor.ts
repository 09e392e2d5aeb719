import type { Execution, Executor } from '../../engine/executor.js'
import { fileTaskOf, type Project, type Specification } from '../../engine/project.js'
import { PageFileJob } from './page-job.js'
import { PageModules } from './page-modules.js'
import { BrowserSide, type OnBrowserOpen } from './project-browser.js'

/** More pages than this gain nothing, since one process drives them all. */
const MOST_PAGES = 12

function whenAborted(signal: AbortSignal): Promise<undefined> {
  return new Promise(resolve =>
    signal.aborted ? resolve(undefined) : signal.addEventListener('abort', () => resolve(undefined), { once: true }),
  )
}

/** Waits for all, so that nothing is left running, and then throws the first failure. */
async function finishAll(work: Promise<unknown>[]): Promise<void> {
  for (const outcome of await Promise.allSettled(work)) if (outcome.status === 'rejected') throw outcome.reason
}

/** Runs files in browsers. Each project has its own, and they all run at once. */
export class BrowserExecutor implements Executor {
  readonly #sides = new Set<BrowserSide>()
  #runs = 0

  constructor(private readonly onOpen: OnBrowserOpen) {}

  async execute(execution: Execution): Promise<void> {
    const projects = new Set(execution.specifications.map(({ project }) => project))
    // The instances of one project share their transforms.
    for (const modules of new Set([...projects].map(project => project.modules))) modules.startRun()
    this.#runs++
    const ownOf = (project: Project): Specification[] => execution.specifications.filter(one => one.project === project)
    await finishAll([...projects].map(project => this.#runProject(project, ownOf(project), execution)))
  }

  async close(): Promise<void> {
    await Promise.all([...this.#sides].map(side => side.close()))
  }

  async #runProject(project: Project, waiting: Specification[], execution: Execution): Promise<void> {
    const { sink, cancel } = execution
    const side = await BrowserSide.of(project, this.onOpen)
    this.#sides.add(side)
    const setup = await side.startRun(this.#runs, execution.termsOf(project).config)
    const modules = new PageModules(project, side.files)
    modules.access.name(waiting.map(({ moduleId }) => moduleId))
    const cancelled = whenAborted(cancel)
    const { browser, maxWorkers, setupFiles } = project.config
    const isParallel = browser.headless && browser.fileParallelism && side.openProvider().supportsParallelism
    const pages = isParallel ? Math.min(maxWorkers, waiting.length, MOST_PAGES) : 1

    const work = async (slot: number): Promise<void> => {
      while (waiting.length > 0 && !cancel.aborted) {
        const session = await Promise.race([side.session(slot, pages > 1), cancelled])
        const specification = cancel.aborted ? undefined : waiting.shift()
        if (!session || !specification) return
        sink.emit(project, [{ type: 'queued', file: fileTaskOf(specification, 'client') }])
        const caller = { specification, side, session, modules, sink, config: setup.config }
        await new PageFileJob(caller, setup, execution, () => waiting.length === 0).run()
      }
    }
    // Files are transformed while the browser starts, and while earlier ones run.
    const prefetch = async (): Promise<void> => {
      const seen = new Set<string>()
      for (const { moduleId } of waiting.slice()) {
        if (waiting.length === 0 || cancel.aborted) return
        await modules.prefetch([...setupFiles, moduleId], seen)
      }
    }
    await finishAll([...Array.from({ length: pages }, (_, slot) => work(slot)), prefetch()])
  }
}
