import { readFileSync } from 'node:fs'
import type { Pool } from '../config/pool-types.js'
import type { Settings } from '../config/resolved-types.js'
import { findFiles, isSelected, matchesAny } from '../system/globs.js'
import { filterFiles } from './filters.js'

/** The files that a project runs, and those whose types it checks. */
export interface ProjectFiles {
  /** Absolute paths of the files to run. */
  testFiles: string[]
  /** Absolute paths of the type tests. */
  typecheckTestFiles: string[]
}

function folderOf(config: Settings): string {
  return config.dir || config.root
}

function holdsTests(file: string, source = (): string => readFileSync(file, 'utf8')): boolean {
  try {
    return source().includes('import.meta.vitest')
  } catch {
    return false
  }
}

function checksTypes({ typecheck, mode }: Settings): boolean {
  return typecheck.enabled && mode === 'test'
}

function runsTests(config: Settings): boolean {
  return !(checksTypes(config) && config.typecheck.only)
}

export async function globTestFiles(config: Settings, filters: readonly string[]): Promise<ProjectFiles> {
  const { include, exclude, includeSource = [], typecheck } = config
  const folder = folderOf(config)
  const find = async (when: boolean, globs: string[], ignored: string[]): Promise<string[]> =>
    when ? filterFiles(await findFiles(globs, ignored, folder), filters, folder) : []
  const [tests, sources, typecheckTestFiles] = await Promise.all([
    find(runsTests(config), include, exclude),
    find(runsTests(config), includeSource, exclude),
    find(checksTypes(config), typecheck.include, typecheck.exclude),
  ])
  return { testFiles: [...new Set([...tests, ...sources.filter(file => holdsTests(file))])], typecheckTestFiles }
}

export function matchesTestGlob(config: Settings, file: string, source?: () => string): boolean {
  const { include, exclude, includeSource = [] } = config
  return (
    isSelected(file, include, exclude, folderOf(config)) ||
    (isSelected(file, includeSource, exclude, folderOf(config)) && holdsTests(file, source))
  )
}

/** The pool of a project's files, or of one of them. */
export function poolOf(config: Settings, file?: string): Pool {
  const matched = file && config.poolMatchGlobs?.find(([glob]) => matchesAny(file, [glob], config.root))
  if (matched) return matched[1]
  return config.browser.enabled ? 'browser' : config.pool
}

/** The pools that a file goes to. It has none if it is no test file. */
export function poolsOfTestFile(config: Settings, file: string): Pool[] {
  const { include, exclude } = config.typecheck
  return [
    ...(runsTests(config) && matchesTestGlob(config, file) ? [poolOf(config, file)] : []),
    ...(checksTypes(config) && isSelected(file, include, exclude, folderOf(config)) ? ['typescript'] : []),
  ]
}

/** The modules that every test file of a project loads without importing them. */
export function sharedModulesOf({
  setupFiles,
  snapshotSerializers,
  runner,
  snapshotEnvironment,
  diff,
}: Settings): string[] {
  return [...setupFiles, ...snapshotSerializers, runner, snapshotEnvironment, diff].filter(
    path => typeof path === 'string',
  )
}
