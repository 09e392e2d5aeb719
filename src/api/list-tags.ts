import type { TestTagDefinition } from '../model/serialized-config.js'
import type { Vitest } from './vitest.js'

function linesOf(tags: TestTagDefinition[], indent: string): string[] {
  return tags.map(({ name, description }) => `${indent}${name}${description ? `: ${description}` : ''}`)
}

/** Prints the root's tags, then those that each project adds. */
export function listTags(vitest: Vitest): void {
  const { config: { tags, listTags: format }, logger } = vitest
  const projects = vitest.projects
    .filter(project => !project.isRootProject())
    .map(({ name, config }) => ({ name, tags: config.tags.filter(tag => !tags.includes(tag)) }))
  if (tags.length === 0 && projects.every(project => project.tags.length === 0)) {
    vitest.markFailed()
    return logger.error('No test tags found in any project. Declare them in the option "tags".')
  }
  if (format === 'json') return logger.log(JSON.stringify({ tags, projects }, null, 2))
  const sections = projects.filter(project => project.tags.length > 0).flatMap(project => [`|${project.name}|`, ...linesOf(project.tags, '  ')])
  logger.log([...linesOf(tags, ''), ...sections].join('\n'))
}
