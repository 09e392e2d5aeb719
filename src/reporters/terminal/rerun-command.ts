import { relative } from 'pathe'
import type { Vitest } from '../../api/vitest.js'
import { isFile } from '../../model/task-tree.js'
import type { Task } from '../../model/task.js'
import { escapeRegExp } from '../../text/escape-regexp.js'
import { namesOf } from './layout.js'

function quote(word: string): string {
  if (/^[\w@+=:,./-]+$/.test(word)) return word
  return process.platform === 'win32' ? `"${word.replaceAll('"', '""')}"` : `'${word.replaceAll("'", "'\\''")}'`
}

/**
 * A pattern for the full name of a test, or of every test in a suite. Control characters are spelled out, so that it
 * can be pasted.
 */
function namePattern(task: Task): string {
  const spell = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  const name = escapeRegExp(namesOf(task).join(' ')).replace(/[\p{Cc}\p{Cs}]/gu, spell)
  return `^${name}${task.type === 'test' ? '$' : ' '}`
}

/** The shell command that runs one test, suite or file again. */
export function rerunCommand(task: Task, { config, mode }: Vitest): string {
  const root = relative(process.cwd(), config.root)
  // A filter starts from the working directory or from the folder that a project searches, which need not be the root.
  const path = relative(process.cwd(), task.file.filepath)
  const configFile = config.config && relative(config.root, config.config)
  const words = ['npx', 'tutti', ...(mode === 'benchmark' ? ['bench', '--run'] : ['run'])]
  if (task.meta.typecheck) words.push('--typecheck.only')
  words.push(path.startsWith('-') ? `./${path}` : path)
  if (root) words.push('--root', root)
  if (configFile && !/^(?:vitest|vite)\.config\.[cm]?[jt]s$/.test(configFile)) words.push('--config', configFile)
  if (task.file.projectName) words.push('--project', task.file.projectName)
  if (!isFile(task)) words.push('-t', namePattern(task))
  return words.map(quote).join(' ')
}
