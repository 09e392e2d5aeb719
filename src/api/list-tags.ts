import type { Project } from '../engine/project.js'

/** The declared tags as JSON, or `undefined` if there are none. */
export function tagsAsJson(root: Project, all: readonly Project[]): string | undefined {
  const { tags } = root.config
  const projects = all
    .filter(project => project !== root)
    .map(({ name, config }) => ({ name, tags: config.tags.filter(tag => !tags.includes(tag)) }))
  const isEmpty = tags.length === 0 && projects.every(project => project.tags.length === 0)
  return isEmpty ? undefined : JSON.stringify({ tags, projects }, null, 2)
}
