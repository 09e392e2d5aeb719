import { resolve } from 'pathe'
import type { LastRun, RanFile } from '../../engine/last-run.js'
import type { Projects, Specification } from '../../engine/project.js'
import { isRegularFile } from '../../system/is-file.js'
import type { Step } from './subject.js'

/** The files that may have changed the result of one, each list in the order in which they started. */
export interface Suspects {
  /** Those that ran before it in its worker. */
  sameWorker: Step[]
  /** All that started before it ended. */
  earlier: Step[]
  /** Those that ran at the same time. */
  beside: Step[]
  /** Those that had not ended when it began. */
  later: Step[]
}

/** The files of a run that this config and the disk still have. */
export class RanFiles {
  readonly #steps = new Map<RanFile, Step>()
  readonly #inOrder: RanFile[]

  constructor(
    private readonly run: LastRun,
    { root, projects }: Projects,
  ) {
    for (const file of run.files) {
      const project = projects.find(({ name }) => name === file.project)
      const path = resolve(root.config.root, file.path)
      if (!project || !isRegularFile(path)) continue
      const specification: Specification = project.createSpecification(path, undefined, poolNow(file))
      this.#steps.set(file, { specification, ids: file.selected?.map(position => specification.taskId + position) })
    }
    const ran = [...this.#steps.keys()].filter(({ start, pool }) => start !== undefined && pool !== 'typescript')
    this.#inOrder = ran.sort((a, b) => a.start! - b.start!)
  }

  stepOf(index: number): Step | undefined {
    return this.#steps.get(this.run.files[index])
  }

  suspectsOf(index: number): Suspects {
    const own = this.run.files[index]
    const { start = 0, end = 0, worker } = own
    const others = this.#inOrder.filter(file => file !== own)
    const where = (test: (file: RanFile) => boolean): Step[] => others.filter(test).map(file => this.#steps.get(file)!)
    return {
      sameWorker: where(file => worker !== undefined && file.worker === worker && file.start! <= start),
      earlier: where(file => file.start! < end),
      beside: where(file => file.start! < end && file.end! > start && file.worker !== worker),
      later: where(file => file.end! > start),
    }
  }
}

/** The config chooses the pool again, since `explain` may be given another. */
function poolNow({ pool }: RanFile): string | undefined {
  return pool === 'typescript' ? pool : undefined
}
