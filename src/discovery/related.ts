import { isAbsolute, resolve } from 'pathe'
import { readFileComments } from '../engine/file-comments.js'
import type { Project, Specification } from '../engine/project.js'
import { sharedModulesOf } from '../engine/test-files.js'
import { builtinViteEnvironment } from '../model/environment.js'
import { remember } from '../model/remember.js'
import { analyse } from '../modules/inputs/static-analysis.js'
import { fileOf } from '../modules/inputs/targets.js'

/** The modules that running a file starts from, by their Vite environment. */
type Roots = [environment: string, files: string[]][]

/** `undefined` if they cannot be told, which the file then reports by failing. */
async function rootsOf({ project: { config, modules }, moduleId }: Specification): Promise<Roots | undefined> {
  const own = [moduleId, ...sharedModulesOf(config)]
  const inHost: Roots = [['ssr', config.globalSetup]]
  if (config.browser.enabled) return [['client', own], ...inHost]
  const { name } = readFileComments(moduleId, config.environment).environment
  const builtin = builtinViteEnvironment(name)
  if (builtin) return [[builtin, own], ...inHost]
  const specifier = name.startsWith('.') || isAbsolute(name) ? resolve(config.root, name) : `vitest-environment-${name}`
  const file = fileOf((await modules.graph('ssr').resolver.resolveNow(specifier, undefined)).id)
  // Only running the environment would tell which of the two it asks for.
  return file ? [['ssr', [...own, file]], ['client', own], ...inHost] : undefined
}

async function relatedIn(
  { modules }: Project,
  specifications: Specification[],
  files: string[],
): Promise<Specification[]> {
  modules.lookAgain()
  const roots = await Promise.all(specifications.map(specification => rootsOf(specification).catch(() => undefined)))
  const byEnvironment = new Map<string, Set<string>>()
  for (const [environment, ids] of roots.flatMap(some => some ?? []))
    for (const id of ids) remember(byEnvironment, environment, () => new Set()).add(id)
  for (const [environment, ids] of byEnvironment) await analyse(modules.graph(environment), ids, modules.inputs.index)
  const reached = new Set([...modules.inputs.reachedBy(files), ...modules.inputs.reachedByAnything()])
  return specifications.filter((_, at) => roots[at]?.some(([, ids]) => ids.some(id => reached.has(id))) ?? true)
}

/** The specifications that a change of these files may reach, whether or not they have ever run. */
export async function selectRelated(specifications: Specification[], files: string[]): Promise<Specification[]> {
  const projects = [...new Set(specifications.map(({ project }) => project))]
  const ownOf = (project: Project): Specification[] => specifications.filter(one => one.project === project)
  const found = await Promise.all(projects.map(project => relatedIn(project, ownOf(project), files)))
  const related = new Set(found.flat())
  return specifications.filter(specification => related.has(specification))
}
