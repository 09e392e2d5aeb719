import Module from 'node:module'
import { resolve } from 'pathe'
import { launch, optionsForFilters } from '../api/create-vitest.js'
import { formatError } from '../api/printing/error.js'
import type { Vitest } from '../api/vitest.js'
import { TuttiError } from '../model/error.js'
import { linesOfFailedStart } from '../reporters/ndjson-lines.js'
import { reserveStdout } from '../system/reserved-stdout.js'
import { tuneForManyFiles } from '../system/v8-tuning.js'
import { colors } from '../text/colors.js'
import { usageError } from './flags.js'
import { refuseToReplace } from './json-target.js'
import { type Invocation, parseInvocation } from './parse.js'
import { guardProcess } from './signals.js'
import { createVitest } from './start-vitest.js'

/** For errors from before there is an instance with a logger. */
function printError(error: unknown): void {
  const isMistake = error instanceof TuttiError && error.cause === undefined
  console.error(
    isMistake
      ? colors().red(error.message)
      : formatError(error, { root: process.cwd(), columns: process.stderr.columns || 80 }),
  )
}

/** A third of the start goes to compiling Vite and its plugins. Node 20 has no cache for that. */
function keepCompiledCode(): void {
  const { enableCompileCache } = Module as { enableCompileCache?: () => unknown }
  enableCompileCache?.()
}

/** Workers inherit the environment, and so print their diffs as the host would. */
function chooseColors(color: boolean | undefined): void {
  if (color !== undefined) delete process.env[color ? 'NO_COLOR' : 'FORCE_COLOR']
  if (color !== undefined) process.env[color ? 'FORCE_COLOR' : 'NO_COLOR'] = '1'
  if (process.stdout.isTTY) process.env.FORCE_TTY ??= 'true'
}

function printsNdjson({ reporter, outputFile }: Invocation['options']): boolean {
  const file = typeof outputFile === 'object' ? outputFile.ndjson : outputFile
  return [reporter].flat().includes('ndjson') && !file
}

/** The reporter exists only once the config has loaded, which may print or fail. */
async function openForNdjson(open: () => Promise<Vitest>): Promise<Vitest> {
  const stdout = reserveStdout()
  try {
    return await open()
  } catch (error) {
    for (const line of linesOfFailedStart(error)) stdout.write(`${JSON.stringify(line)}\n`)
    throw error
  } finally {
    stdout.release()
  }
}

async function execute({ command, filter, options: { color, ...given } }: Invocation): Promise<void> {
  chooseColors(color)
  if (given.cache !== false) keepCompiledCode()
  let vitest: Vitest | undefined
  guardProcess(() => vitest, printError)
  const isDiagnosis = command === 'explain' || command === 'doctor'
  const runsOnce = isDiagnosis || command === 'list' || command === 'agent'
  const options = optionsForFilters(runsOnce ? { ...given, run: true } : given, filter)
  const stdout = isDiagnosis && options.json === true ? reserveStdout() : undefined
  if (command === 'bench') options.benchmark = { ...options.benchmark, only: true }
  const opening = (): Promise<Vitest> => createVitest(command === 'bench' ? 'benchmark' : 'test', options)
  vitest = await (printsNdjson(options) ? openForNdjson(opening) : opening())
  if (typeof options.json === 'string') refuseToReplace(resolve(vitest.config.root, options.json))
  // Benchmarks may run in threads of this process, and must find V8 as it comes.
  if (command !== 'bench') tuneForManyFiles()
  if (command === 'list') {
    await (await import('./list.js')).list(vitest, filter, options).catch(error => vitest.printFailure(error))
    return vitest.exit()
  }
  if (isDiagnosis) {
    const { diagnose } = await import('./diagnosis/diagnose.js')
    await diagnose(vitest, command, { ...options, filters: filter }, stdout).catch(error => vitest.printFailure(error))
    return vitest.exit()
  }
  if (command === 'agent') {
    await vitest.serveQueue({ once: options.once }).catch(error => vitest.printFailure(error))
    return vitest.exit()
  }
  if (vitest.config.watch && process.stdin.isTTY) (await import('./keys.js')).registerConsoleShortcuts(vitest)
  await launch(vitest, filter)
  if (!vitest.shouldKeepServer()) await vitest.exit()
}

/** Flags that only one command reads would otherwise be ignored in silence. */
function refuseMisplacedFlags({ command, filter, options }: Invocation): void {
  if (command === 'agent' && filter.length > 0)
    throw usageError('`tutti agent` takes no filters: the run chooses the files. Give the URL with --queue.')
  const owners = {
    json: ['list', 'explain', 'doctor'],
    budget: ['explain', 'doctor'],
    filesOnly: ['list'],
    staticParse: ['list'],
    staticParseConcurrency: ['list'],
    compare: ['bench'],
    outputJson: ['bench'],
    once: ['agent'],
  }
  for (const [name, commands] of Object.entries(owners)) {
    if (!(name in options) || commands.includes(command!)) continue
    const list = commands.map(one => `\`tutti ${one}\``).join(', ')
    throw usageError(
      `--${name} belongs to ${list}.${name === 'json' ? ' For a JSON report, use --reporter=json.' : ''}`,
    )
  }
}

async function dispatch(argv: string[]): Promise<void> {
  const own = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv
  if (own.some(word => /^(?:-h|--help|--expand-?help)$/i.test(word)))
    return console.log((await import('./help.js')).helpText(own))
  if (own.includes('-v') || own.includes('--version')) return console.log((await import('./help.js')).versionText())
  const invocation = parseInvocation(own)
  if (invocation.command === 'complete')
    return console.log((await import('./help.js')).completionScript(invocation.filter[0]))
  if (invocation.command === 'init') return (await import('./init/init-browser.js')).init(invocation.filter)
  refuseMisplacedFlags(invocation)
  await execute(invocation)
}

/** Does what a command line asks. The outcome is left in `process.exitCode`. */
export async function main(argv: string[]): Promise<void> {
  try {
    await dispatch(argv)
  } catch (error) {
    printError(error)
    // A config that failed halfway may have left handles open.
    process.stderr.write('', () => process.exit(1))
  }
}
