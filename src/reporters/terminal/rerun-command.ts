import { relative } from 'pathe'
import { options, readPath } from '../../api/option-table.js'
import { namesOf } from '../../api/printing/layout.js'
import type { Vitest } from '../../api/vitest.js'
import { escapeRegExp } from '../../model/escape-regexp.js'
import { isFile, walkTasks } from '../../model/task-tree.js'
import type { Task } from '../../model/task.js'

function quote(word: string): string {
  if (/^[\w@+=:,./-]+$/.test(word)) return word
  return process.platform === 'win32' ? `"${word.replaceAll('"', '""')}"` : `'${word.replaceAll("'", "'\\''")}'`
}

/**
 * A pattern for the full name of a test, or of every test in a suite. Control characters are spelled out, so that it
 * can be pasted.
 */
function namePattern(task: Task, separator: string): string {
  const spell = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  const name = escapeRegExp(namesOf(task).join(separator)).replace(/[\p{Cc}\p{Cs}]/gu, spell)
  return `^${name}${task.type === 'test' ? '$' : separator}`
}

/** The options that choose tests, say where results go, or may hold secrets. */
const NOT_REPEATED = [
  /^(?:root|config|project|run|watch|standalone|shard|changed|related|bail|testNamePattern|tagsFilter|typecheck)\b/,
  /^(?:update|coverage|reporter|output|color|silent|ui|open|api|mergeReports|durations|embedded|sequence\.seed)/,
  /^(?:benchmark\.only|queue|env\b|provide)/,
]

function flagFor(name: string, value: unknown): string[] {
  if (typeof value === 'boolean') return [value ? `--${name}` : `--no-${name}`]
  return typeof value === 'string' || typeof value === 'number' ? [`--${name}=${value}`] : []
}

/** The flags that give the options with which the instance was made. */
function repeatedFlags(given: object): string[] {
  return Object.entries(options).flatMap(([path, { flag }]) => {
    const hasFlag = flag !== undefined || path.includes('.')
    if (!hasFlag || NOT_REPEATED.some(pattern => pattern.test(path))) return []
    return [readPath(given, path)].flat().flatMap(value => flagFor(flag?.name ?? path, value))
  })
}

/** The shell command that runs one test, suite or file again. A shuffled file runs whole, in the same order. */
export function rerunCommand(task: Task, { config, givenOptions, state }: Vitest): string {
  const root = relative(config.cwd ?? '.', config.root)
  // A filter starts from the working directory or from the folder that a project searches, which need not be the root.
  const path = relative(config.cwd ?? '.', task.file.filepath)
  const configFile = config.config && relative(config.root, config.config)
  const { seed } = (state.getReportedEntity(task)?.project.config ?? config).sequence
  const isShuffled = walkTasks(task.file).some(one => one.type === 'suite' && one.shuffle)
  const isBench = config.mode === 'benchmark' || config.benchmark.only
  const words = ['npx', 'tutti', ...(isBench ? ['bench', '--run'] : ['run'])]
  if (task.meta.typecheck) words.push('--typecheck.only')
  words.push(path.startsWith('-') ? `./${path}` : path)
  if (root) words.push('--root', root)
  if (configFile && !/^(?:vitest|vite)\.config\.[cm]?[jt]s$/.test(configFile)) words.push('--config', configFile)
  if (task.file.projectName) words.push('--project', task.file.projectName)
  if (isShuffled) words.push(`--sequence.seed=${seed}`)
  else if (!isFile(task)) words.push('-t', namePattern(task, config.dialect.nameSeparator))
  return [...words, ...repeatedFlags(givenOptions)].map(quote).join(' ')
}
