import { once } from 'node:events'
import spawn from 'cross-spawn'
import type { Settings } from '../../config/resolved-types.js'
import { TuttiError } from '../../model/error.js'
import { CHECKER_PACKAGES, checkerCommand } from './command.js'
import { type CheckerOutput, parseOutput } from './output.js'

const DEFAULT_SPAWN_TIMEOUT = 10_000
const LONGEST_TIMEOUT = 2 ** 31 - 1
const SHOWN_CHARACTERS = 4000
/** `tsc` gives 1 or 2 when it has reported errors. Any other code means that it did not get to the end. */
const FINISHED_CODES = [0, 1, 2]

/** What the shell of Windows exits with when it finds no such command. */
const NO_SUCH_COMMAND = 9009

function whyNotStarted(checker: string, error: NodeJS.ErrnoException): string {
  if (error.name === 'AbortError') return 'did not start within "typecheck.spawnTimeout".'
  if (error.code !== 'ENOENT') return `cannot start: ${error.message}`
  const cure = CHECKER_PACKAGES.has(checker)
    ? `Run: npm install --save-dev ${CHECKER_PACKAGES.get(checker)}`
    : 'Check the option "typecheck.checker".'
  return `is not installed.\n${cure}`
}

async function execute(
  config: Settings,
  stop: AbortSignal,
): Promise<{ code: number | null; signal: string | null; text: string }> {
  const { checker, spawnTimeout = DEFAULT_SPAWN_TIMEOUT } = config.typecheck
  const { program, args, env } = checkerCommand(config)
  const child = spawn(program, args, { cwd: config.root, env, stdio: ['ignore', 'pipe', 'pipe'] })
  const pipes = [child.stdout!, child.stderr!]
  const texts = pipes.map(() => '')
  pipes.forEach((pipe, index) => pipe.setEncoding('utf8').on('data', (text: string) => (texts[index] += text)))
  const kill = (): void => {
    child.kill('SIGKILL')
    // A script's own children would hold the pipes open.
    for (const pipe of pipes) pipe.destroy()
  }
  stop.addEventListener('abort', kill)
  try {
    const signal = AbortSignal.timeout(Math.min(Math.ceil(spawnTimeout), LONGEST_TIMEOUT))
    // On Windows a shell starts in any case, and only its end tells that the program is missing.
    const ended = once(child, 'close').then(([code]) => {
      if (code === NO_SUCH_COMMAND) throw Object.assign(new Error(), { code: 'ENOENT' })
    })
    await Promise.all([once(child, 'spawn', { signal }), ended]).catch((error: Error) => {
      kill()
      throw new TuttiError(
        'TUTTI_CHECKER_NOT_STARTED',
        `The type checker "${checker}" ${whyNotStarted(checker, error)}`,
      )
    })
    return { code: child.exitCode, signal: child.signalCode, text: texts.join('\n') }
  } finally {
    stop.removeEventListener('abort', kill)
  }
}

/** Runs a project's checker to its end. It rejects unless the checker has judged every file. */
export async function runChecker(config: Settings, stop: AbortSignal): Promise<CheckerOutput> {
  const { code, signal, text } = await execute(config, stop)
  const output = parseOutput(text, config.root)
  const failure = (what: string, details: string): TuttiError =>
    new TuttiError('TUTTI_CHECKER_FAILED', `The type checker "${config.typecheck.checker}" ${what}\n${details}`.trim())
  const tail = text.trim().slice(-SHOWN_CHARACTERS)
  if (signal) throw failure(`was ended by ${signal} before it finished. It may have run out of memory.`, tail)
  if (output.setupErrors.length > 0) throw failure('cannot check this project:', output.setupErrors.join('\n'))
  if (!FINISHED_CODES.includes(code!)) throw failure(`exited with code ${code} before it finished.`, tail)
  if (code !== 0 && output.errors.length === 0)
    throw failure(`exited with code ${code}, but named no type error.`, tail)
  return output
}
