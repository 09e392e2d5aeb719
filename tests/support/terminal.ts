import { spawn } from 'node:child_process'
import { stripVTControlCharacters } from 'node:util'
import { expect, onTestFinished } from 'vitest'
import { bin } from './project.js'

/** Runs `tutti` in a real pseudo-terminal, which `script` of util-linux provides. */
export function openTerminal(project, args = '', { columns = 80, env = {} } = {}) {
  const { PATH, HOME } = process.env
  const command = `stty cols ${columns} rows 30; exec "$NODE" "$TUTTI" --globals ${args}`
  const child = spawn('script', ['-qefc', command, '/dev/null'], {
    cwd: project.root,
    env: { PATH, HOME, TERM: 'xterm', NODE: process.execPath, TUTTI: bin, ...env },
  })
  let raw = ''
  let seen = 0
  child.stdout.setEncoding('utf8').on('data', text => (raw += text))
  onTestFinished(() => void child.kill('SIGKILL'))
  const unread = () => stripVTControlCharacters(raw.slice(seen)).replaceAll('\r', '')
  return {
    raw: () => raw,
    type: keys => child.stdin.write(keys),
    ended: new Promise(settle => child.on('close', settle)),
    /** Waits for a pattern, and gives the text since the last wait. */
    async until(pattern) {
      await expect.poll(unread, { timeout: 40_000, interval: 10 }).toMatch(pattern)
      const text = unread()
      seen = raw.length
      return text
    },
  }
}
