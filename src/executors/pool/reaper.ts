import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import type { Socket } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

// Each line lists the living workers. The pipe ends when the host does, however that happens.
const SCRIPT = [
  `trap '' INT TERM HUP`,
  'while read -r line; do pids=$line; done',
  '[ -z "$pids" ] || kill -9 $pids',
  '[ -z "$1" ] || rm -rf -- "$1"',
].join('; ')

/**
 * Clears up after a host that was killed. A worker in an endless loop cannot notice that by itself, and a thread to
 * watch for it would cost each worker more than this one shell. Windows ends a process's children by itself.
 */
export class Reaper {
  /** Holds the workers' journals. */
  readonly folder: string | undefined = makeFolder()
  readonly #pids = new Set<number>()
  readonly #shell: ChildProcess | undefined

  constructor() {
    if (process.platform === 'win32') return
    this.#shell = spawn('/bin/sh', ['-c', SCRIPT, 'tutti-reaper', this.folder ?? ''], {
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
      cwd: '/',
    })
    // Without a shell, workers still end with a host that is not killed outright.
    for (const emitter of [this.#shell, this.#shell.stdin]) emitter?.on('error', () => {})
    this.#shell.unref()
    ;(this.#shell.stdin as Socket | null)?.unref()
  }

  /** Returns the function to call once the process has ended. */
  watch(pid: number): () => void {
    this.#pids.add(pid)
    this.#announce()
    return () => this.#pids.delete(pid) && this.#announce()
  }

  async close(): Promise<void> {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true })
    const shell = this.#shell
    if (!shell?.pid || shell.exitCode !== null || shell.signalCode !== null) return
    shell.ref()
    shell.kill('SIGKILL')
    shell.stdin?.destroy()
    await once(shell, 'exit')
  }

  #announce(): void {
    if (this.#shell?.stdin?.writable) this.#shell.stdin.write(`${[...this.#pids].join(' ')}\n`)
  }
}

function makeFolder(): string | undefined {
  try {
    return mkdtempSync(join(tmpdir(), 'tutti-'))
  } catch {
    return undefined
  }
}
