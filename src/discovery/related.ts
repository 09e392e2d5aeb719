import { basename, dirname, isAbsolute, resolve } from 'pathe'
import { mayChangeTypes } from '../engine/checked-files.js'
import { readFileComments } from '../engine/file-comments.js'
import type { Project, Specification } from '../engine/project.js'
import { sharedModulesOf } from '../engine/test-files.js'
import { builtinViteEnvironment } from '../model/environment.js'
import { remember } from '../model/remember.js'
import { analyse } from '../modules/inputs/static-analysis.js'
import { fileOf } from '../modules/inputs/targets.js'

/** The modules that running a file starts from, by their Vite environment. */
type Roots = Record<string, string[]>

/** `undefined` if they cannot be told, which the file then reports by failing. */
async function rootsOf({ project: { config, modules }, moduleId }: Specification): Promise<Roots | undefined> {
  const own = [moduleId, ...sharedModulesOf(config)]
  if (config.browser.enabled) return { client: own, ssr: config.globalSetup }
  const { name } = readFileComments(moduleId, config.environment).environment
  const builtin = builtinViteEnvironment(name)
  if (builtin === 'client') return { client: own, ssr: config.globalSetup }
  if (builtin) return { ssr: [...own, ...config.globalSetup] }
  const specifier = name.startsWith('.') || isAbsolute(name) ? resolve(config.root, name) : `vitest-environment-${name}`
  const file = fileOf((await modules.graph('ssr').resolver.resolveNow(specifier, undefined)).id)
  // Only running the environment would tell which of the two it asks for.
  return file ? { client: own, ssr: [...own, ...config.globalSetup, file] } : undefined
}

function snapshotsOf(file: string): string {
  return `${dirname(file)}/__snapshots__/${basename(file)}.snap`
}

/** Puts what the files may reach in the project's index, and gives the roots of each. */
async function analyseAll({ modules }: Project, specifications: Specification[]): Promise<(Roots | undefined)[]> {
  modules.lookAgain()
  const roots = await Promise.all(specifications.map(specification => rootsOf(specification).catch(() => undefined)))
  const byEnvironment = new Map<string, Set<string>>()
  for (const [environment, ids] of roots.flatMap(some => Object.entries(some ?? {})))
    for (const id of ids) remember(byEnvironment, environment, () => new Set()).add(id)
  for (const [environment, ids] of byEnvironment) await analyse(modules.graph(environment), ids, modules.inputs.index)
  return roots
}

async function relatedIn(project: Project, specifications: Specification[], files: string[]): Promise<Specification[]> {
  const { modules } = project
  const roots = await analyseAll(project, specifications)
  const reached = new Set([...modules.inputs.reachedBy(files), ...modules.inputs.reachedByAnything()])
  const isRetyped = files.some(file => mayChangeTypes(project, file))
  return specifications.filter(({ moduleId, pool }, at) => {
    if (reached.has(snapshotsOf(moduleId)) || (pool === 'typescript' && isRetyped)) return true
    return !roots[at] || Object.values(roots[at]).some(ids => ids.some(id => reached.has(id)))
  })
}

/** The files that running these may load, as far as can be told without running them. */
export async function staticDependencies(specifications: Specification[]): Promise<string[]> {
  const paths = new Set(specifications.map(({ moduleId }) => moduleId))
  for (const project of new Set(specifications.map(one => one.project))) {
    await analyseAll(
      project,
      specifications.filter(one => one.project === project),
    )
    for (const path of project.modules.inputs.paths()) if (!path.includes('/node_modules/')) paths.add(path)
  }
  return [...paths]
}

/** The specifications that a change of these files may reach, whether or not they have ever run. */
export async function selectRelated(specifications: Specification[], files: string[]): Promise<Specification[]> {
  const projects = [...new Set(specifications.map(({ project }) => project))]
  const ownOf = (project: Project): Specification[] => specifications.filter(one => one.project === project)
  const found = await Promise.all(projects.map(project => relatedIn(project, ownOf(project), files)))
  const related = new Set(found.flat())
  return specifications.filter(specification => related.has(specification))
}
