import { relative } from 'pathe'
import type { Vitest } from '../../api/vitest.js'
import type { Task } from '../../model/task.js'
import { namesOf } from './layout.js'

function quote(word: string): string {
  if (/^[\w@+=:,./-]+$/.test(word)) return word
  return process.platform === 'win32' ? `"${word.replaceAll('"', '""')}"` : `'${word.replaceAll('\'', '\'\\\'\'')}'`
}

function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/[\p{Cc}\p{Cs}]/gu, character => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** The shell command that runs one test, suite or file again. */
export function rerunCommand(task: Task, { config, mode }: Vitest): string {
  const [root, path, names] = [relative(process.cwd(), config.root), relative(config.root, task.file.filepath), namesOf(task)]
  const hasUsualConfig = !config.config || /^(?:vitest|vite)\.config\.[cm]?[jt]s$/.test(relative(config.root, config.config))
  return [
    'npx', 'tutti', ...mode === 'benchmark' ? ['bench', '--run'] : ['run'], ...task.meta.typecheck ? ['--typecheck.only'] : [], path.startsWith('-') ? `./${path}` : path,
    ...root ? ['--root', root] : [],
    ...hasUsualConfig ? [] : ['--config', relative(config.root, config.config!)],
    ...task.file.projectName ? ['--project', task.file.projectName] : [],
    ...names.length > 0 ? ['-t', `^${escapePattern(names.join(' '))}${task.type === 'test' ? '$' : ' '}`] : [],
  ].map(quote).join(' ')
}
