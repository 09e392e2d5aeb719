import { relative } from 'pathe'
import { escapeRegExp } from '../model/escape-regexp.js'
import { options } from './options.js'
import type { Settings } from './resolved-types.js'
import { isPlain, readPath } from './values.js'

/** Options by their dotted paths. */
export type FlatOptions = Record<string, string | number | boolean | (string | number | boolean)[]>

/** What a command is to run. */
export interface CommandParts {
  /** Absolute paths. */
  files: string[]
  projects: string[]
  /** The names of tests, or of suites, each from its outermost suite down. Without any, the files run whole. */
  tasks: { names: string[]; isSuite: boolean }[]
  options: FlatOptions
  isTypecheck?: boolean | undefined
}

/** The options that choose tests, say where results go, or may hold secrets. */
const NOT_REPEATED = [
  /^(?:root|config|project|run|watch|standalone|shard|changed|related|bail|testNamePattern|tagsFilter|typecheck)\b/,
  /^(?:update|coverage|reporter|output|color|silent|ui|open|api|mergeReports|durations|embedded|sequence\.seed)/,
  /^(?:benchmark\.only|queue|env\b|provide|lastFailed|sinceLastRun|json|budget)/,
]

const isWord = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value)

/** Of the options that an instance was made with, those that shape a run and that flags can give. */
export function repeatedOptions(given: object): FlatOptions {
  const entries = Object.entries(options).flatMap(([path, { flag }]) => {
    const hasFlag = flag !== undefined || path.includes('.')
    const value = readPath(given, path)
    if (!hasFlag || isPlain(value) || NOT_REPEATED.some(pattern => pattern.test(path))) return []
    return [value].flat().every(isWord) ? [[path, value]] : []
  })
  return Object.fromEntries(entries)
}

function quote(word: string): string {
  if (/^[\w@+=:,./-]+$/.test(word)) return word
  return process.platform === 'win32' ? `"${word.replaceAll('"', '""')}"` : `'${word.replaceAll("'", "'\\''")}'`
}

/** Control characters are spelled out, so that the pattern can be pasted. */
function namePattern({ names, isSuite }: CommandParts['tasks'][number], separator: string): string {
  const spell = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  const name = escapeRegExp(names.join(separator)).replace(/[\p{Cc}\p{Cs}]/gu, spell)
  return `^${name}${isSuite ? separator : '$'}`
}

function flagsFor([path, values]: [string, FlatOptions[string]]): string[] {
  const name = options[path]?.flag?.name ?? path
  return [values].flat().map(value => {
    if (typeof value === 'boolean') return value ? `--${name}` : `--no-${name}`
    return `--${name}=${value}`
  })
}

/** The shell command that runs some tests, from the working directory of the instance that has this config. */
export function commandLine(config: Settings, parts: CommandParts): string {
  const root = relative(config.cwd ?? '.', config.root)
  // A filter starts from the working directory or from the folder that a project searches, which need not be the root.
  const paths = parts.files.map(file => relative(config.cwd ?? '.', file))
  const configFile = config.config && relative(config.root, config.config)
  const patterns = new Set(parts.tasks.map(task => namePattern(task, config.dialect.nameSeparator)))
  const isBench = config.mode === 'benchmark' || config.benchmark.only
  const words = ['npx', 'tutti', ...(isBench ? ['bench', '--run'] : ['run'])]
  if (parts.isTypecheck) words.push('--typecheck.only')
  words.push(...new Set(paths.map(path => (path.startsWith('-') ? `./${path}` : path))))
  if (root) words.push('--root', root)
  if (configFile && !/^(?:vitest|vite)\.config\.[cm]?[jt]s$/.test(configFile)) words.push('--config', configFile)
  for (const project of new Set(parts.projects)) if (project) words.push('--project', project)
  if (patterns.size > 0) words.push('-t', [...patterns].join('|'))
  return [...words, ...Object.entries(parts.options).flatMap(flagsFor)].map(quote).join(' ')
}
