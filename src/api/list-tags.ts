import type { Vitest } from './vitest.js'

/** Prints the declared tags, as text or as JSON. */
export function listTags(vitest: Vitest): void {
  const {
    config: { tags, listTags: format },
    logger,
  } = vitest
  const projects = vitest.projects
    .filter(project => !project.isRootProject())
    .map(({ name, config }) => ({ name, tags: config.tags.filter(tag => !tags.includes(tag)) }))
  const isEmpty = tags.length === 0 && projects.every(project => project.tags.length === 0)
  if (isEmpty) vitest.markFailed()
  if (format === 'json' && !isEmpty) logger.log(JSON.stringify({ tags, projects }, null, 2))
  else logger.printTags()
}
