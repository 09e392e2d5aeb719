import type { Project } from './project.js'

const ALWAYS_TYPED = /\.(?:[cm]?tsx?|vue)$|\/[jt]sconfig[^/]*\.json$/

/** The files that the latest check of each project read. */
export const checkedFiles = new WeakMap<Project, Set<string>>()

/**
 * Types travel through `import type` and global declarations, which no module graph shows, so any typed file counts.
 */
export function mayChangeTypes(project: Project, file: string): boolean {
  const { typecheck, root } = project.config
  if (!typecheck.enabled) return false
  const isTypedSource = file.startsWith(`${root}/`) && ALWAYS_TYPED.test(file)
  return isTypedSource || Boolean(checkedFiles.get(project)?.has(file))
}
