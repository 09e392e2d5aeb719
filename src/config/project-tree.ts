import { TuttiError } from '../model/error.js'
import type { ConfigLoader, LoadedProject, ViteSide } from './loader.js'
import { expandProjectList, type ProjectEntry, type ProjectList } from './project-entries.js'

function cycleError(files: (string | undefined)[]): TuttiError {
  return new TuttiError('TUTTI_INVALID_PROJECTS', `Found a circular "projects" definition: ${files.join(' -> ')}.`)
}

/** Waits for all, so that whatever they opened is known by the time that one's error is thrown. */
async function allOrFirstError<T>(lists: Promise<T[]>[]): Promise<T[]> {
  return (await Promise.allSettled(lists)).flatMap(outcome => {
    if (outcome.status === 'rejected') throw outcome.reason
    return outcome.value
  })
}

/**
 * Loads the projects of a list, where a config with projects of its own stands for those. `declarers` leads from the
 * root to the config that has the list.
 */
export async function loadProjects<Vite extends ViteSide>(
  loader: ConfigLoader<Vite>,
  list: ProjectList,
  declarers: LoadedProject<Vite>[],
): Promise<LoadedProject<Vite>[]> {
  const declarer = declarers.at(-1)!
  const { nestsProjects } = declarer.config.dialect
  const files = declarers.map(({ config }) => config.config)
  async function load(entry: ProjectEntry): Promise<LoadedProject<Vite>[]> {
    const ownFile = entry.inline ? undefined : entry.file
    if (ownFile && ownFile === declarer.config.config) return [declarer]
    if (ownFile && files.includes(ownFile)) throw cycleError([...files, ownFile])
    const project = await loader.loadProject(entry, declarers)
    const entries = ownFile && nestsProjects ? project?.config.projects : undefined
    if (!project || !entries) return project ? [project] : []
    if (entries.length === 0)
      throw new TuttiError('TUTTI_INVALID_PROJECTS', `The option "projects" in ${ownFile} lists no project.`)
    return loadProjects(loader, { entries, folder: project.config.root }, [...declarers, project])
  }
  return allOrFirstError((await expandProjectList(list, declarer.config, loader.files)).map(load))
}

/** A tag that one project declares may be used in all. */
export function shareTags(projects: { config: LoadedProject['config'] }[]): void {
  const declared = projects.flatMap(({ config }) => config.tags)
  for (const { config } of projects)
    for (const tag of declared) if (!config.tags.some(({ name }) => name === tag.name)) config.tags.push(tag)
}
