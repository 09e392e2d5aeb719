import { readFileSync, statSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'pathe'
import { glob, isDynamicPattern } from 'tinyglobby'
import type { UserConfig as ViteUserConfig } from 'vite'
import { TuttiError } from '../model/error.js'
import { CONFIG_NAMES, type ConfigFiles, findIn, WORKSPACE_NAMES } from './config-file.js'
import { isRecord } from './kinds.js'
import type { Settings } from './resolved-types.js'

/** The entries that define projects, and the folder that their paths start from. */
export interface ProjectList {
  entries: unknown[]
  folder: string
}

/** One project, before its config is loaded. */
export interface ProjectEntry {
  /** Its own config file, or the one that it extends. */
  file: string | undefined
  inline?: ViteUserConfig
  /** Set if an inline project extends the config that declares it: because it says so, or because it says nothing. */
  extendsDeclarer?: 'explicitly' | 'by default' | undefined
  folder: string
  /** Its name unless the config gives one. */
  fallbackName: string
}

function invalidProjects(message: string): TuttiError {
  return new TuttiError('TUTTI_INVALID_PROJECTS', message)
}

/** The `projects` option, or else what a workspace file exports. */
export async function findProjectList(root: Settings, files: ConfigFiles): Promise<ProjectList | undefined> {
  const given = root.projects ?? root.workspace
  if (Array.isArray(given)) return { entries: given, folder: root.root }
  const file = given
    ? resolve(root.root, given)
    : findIn(root.config ? dirname(root.config) : root.root, WORKSPACE_NAMES)
  if (!file) return undefined
  const entries = await files.defaultExport(file)
  if (!Array.isArray(entries)) throw invalidProjects(`The workspace file ${file} must export a list of projects.`)
  return { entries, folder: dirname(file) }
}

function packageName(folder: string): string | undefined {
  try {
    const { name } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { name?: unknown }
    return typeof name === 'string' && name ? name : undefined
  } catch {
    return undefined
  }
}

function entryAt(path: string): ProjectEntry {
  const stats = statSync(path, { throwIfNoEntry: false })
  if (!stats) throw invalidProjects(`The list of projects names ${path}, which does not exist.`)
  const folder = stats.isDirectory() ? path : dirname(path)
  return {
    file: stats.isDirectory() ? findIn(path, CONFIG_NAMES) : path,
    folder,
    fallbackName: packageName(folder) ?? basename(folder),
  }
}

async function entriesOnDisk(listed: string[], cwd: string): Promise<ProjectEntry[]> {
  // The folder's own path could hold characters that mean something in a glob.
  const paths = listed.map(path => path.replace(/^(!?)<rootDir>/, '$1.'))
  const isGlob = (path: string): boolean => path.startsWith('!') || isDynamicPattern(path)
  const ignore = ['**/node_modules/**', '**/*.timestamp-*']
  const matched = await glob(paths.filter(isGlob), {
    cwd,
    ignore,
    dot: true,
    onlyFiles: false,
    expandDirectories: false,
  })
  // A glob such as `packages/*` also matches a README.
  const usable = matched.filter(path => path.endsWith('/') || /\.[cm]?[jt]s$/.test(path)).sort()
  const entries = [...paths.filter(path => !isGlob(path)), ...usable].map(path => entryAt(resolve(cwd, path)))
  return [...new Map(entries.map(entry => [entry.file ?? entry.folder, entry])).values()]
}

function baseOf(
  given: string | boolean | undefined,
  folder: string,
  declarer: Pick<Settings, 'config' | 'dialect'>,
): Pick<ProjectEntry, 'file' | 'extendsDeclarer'> {
  const base = given ?? declarer.dialect.inlineProjectsExtend
  if (!base) return { file: undefined }
  const file = base === true ? declarer.config : resolve(folder, base)
  if (file !== declarer.config) return { file }
  return { file, extendsDeclarer: given === undefined ? 'by default' : 'explicitly' }
}

/** Inline projects in their order, then those that paths and globs lead to. */
export async function expandProjectList(
  { entries, folder }: ProjectList,
  declarer: Pick<Settings, 'config' | 'dialect'>,
  files: ConfigFiles,
): Promise<ProjectEntry[]> {
  const inline: ProjectEntry[] = []
  for (const [index, entry] of entries.entries()) {
    if (typeof entry === 'string') continue
    const config = await files.unwrap(entry)
    if (!isRecord(config))
      throw invalidProjects(
        `Entry ${index} in the list of projects must be a path, a config, or a function that returns a config.`,
      )
    const { extends: base, ...own } = config as ViteUserConfig & { extends?: string | boolean }
    inline.push({ ...baseOf(base, folder, declarer), inline: own, folder, fallbackName: String(index) })
  }
  return [
    ...inline,
    ...(await entriesOnDisk(
      entries.filter(entry => typeof entry === 'string'),
      folder,
    )),
  ]
}
