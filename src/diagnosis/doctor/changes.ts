import { availableParallelism } from 'node:os'
import { readFileComments } from '../../engine/file-comments.js'
import type { Specification } from '../../engine/project.js'
import type { Advice } from '../../model/advice.js'
import { findPackage } from '../../system/find-package.js'
import type { Variation } from '../lab.js'

/** Something to time the suite under. */
export interface Change extends Partial<Pick<Advice, 'kind'>> {
  subject: string
  action: string
  variation: Variation
  pool?: string
  /** Whether it must pass in other orders of the files too. */
  dependsOnOrder?: boolean
}

const OTHER_POOL: Record<string, string | undefined> = { forks: 'threads', threads: 'forks' }

const option = (subject: string, caveat = ''): Pick<Change, 'subject' | 'action'> => ({
  subject,
  action: `Set ${subject} in the config.${caveat && ` ${caveat}`}`,
})

export function inEnvironment(name: string, paths: string[]): Variation {
  return { environments: Object.fromEntries(paths.map(path => [path, name])) }
}

function happyDom(specifications: Specification[]): Change | undefined {
  const inJsdom = specifications.filter(
    ({ moduleId, project }) => readFileComments(moduleId, project.config.environment).environment.name === 'jsdom',
  )
  const projects = new Set(inJsdom.map(({ project }) => project))
  if (projects.size === 0 || ![...projects].every(({ config }) => findPackage('happy-dom', config.root)))
    return undefined
  const paths = inJsdom.map(({ moduleId }) => moduleId)
  return {
    ...option(`environment: 'happy-dom'`, 'It has less of the DOM than jsdom.'),
    variation: inEnvironment('happy-dom', paths),
  }
}

function workerCounts({ project: { config } }: Specification, files: number): Change[] {
  const [now, processors] = [Math.min(config.maxWorkers, files), availableParallelism()]
  // A lower limit may be there to keep files apart.
  const mayRise = config.fileParallelism && now === processors - 1 && files >= processors
  const counts = [...(now > 1 ? [Math.ceil(now / 2)] : []), ...(mayRise ? [processors] : [])]
  return counts.map(maxWorkers => ({
    ...option(`maxWorkers: ${maxWorkers}`, 'The best number depends on the machine.'),
    variation: { config: { maxWorkers } },
  }))
}

/** The options that may make these files, which run on workers, faster. */
export function changesFor(specifications: Specification[]): Change[] {
  if (specifications.length === 0) return []
  const isolations = new Set(specifications.map(({ project }) => project.config.isolate))
  const pool = OTHER_POOL[specifications[0].pool]
  const changes: (Change | undefined | false)[] = [
    isolations.has('fresh') && { ...option('isolate: true'), variation: { config: { isolate: true } } },
    isolations.has(true) &&
      specifications.length > 1 && {
        ...option('isolate: false', 'The files pass so in shuffled orders, but one may come to depend on another.'),
        variation: { config: { isolate: false } },
        dependsOnOrder: true,
      },
    happyDom(specifications),
    pool !== undefined && { ...option(`pool: '${pool}'`), pool, variation: { config: { pool } } },
    ...workerCounts(specifications[0], specifications.length),
  ]
  return changes.filter(change => !!change)
}
