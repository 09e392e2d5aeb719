import type { CliOptions } from '../api/options.js'
import { parseArguments } from './arguments.js'
import { usageError } from './flags.js'

/** Options of `parseCLI`. */
export interface CliParseOptions {
  /** Whether a flag that Tutti does not know is kept instead of refused. */
  allowUnknownOptions?: boolean
}

/** The commands, with what the help says of each. */
export const COMMANDS = {
  run: ['[...filters]', 'Run the tests once'],
  watch: ['[...filters]', 'Run the tests, and rerun those that an edit reaches'],
  dev: ['[...filters]', 'The same as watch'],
  related: ['[...files]', 'Run the tests that import these files'],
  list: ['[...filters]', 'Print the tests that would run'],
  explain: ['[...filters]', 'Find out why the tests of the last run failed'],
  doctor: ['[...filters]', 'Tell where the time of the suite goes, and what to do about it'],
  bench: ['[...filters]', 'Run the benchmarks'],
  typecheck: ['[...filters]', 'Run the type tests and no others'],
  agent: ['--queue <url>', 'Run the files that other machines put on a shared queue'],
  init: ['browser', 'Write a config and an example for Browser Mode'],
  complete: ['<shell>', 'Print the completion script for bash, zsh or fish'],
} as const

/** What a command line asks for. */
export interface Invocation {
  command: keyof typeof COMMANDS | undefined
  filter: string[]
  options: CliOptions
}

export function parseInvocation(argv: string[], { allowUnknownOptions }: CliParseOptions = {}): Invocation {
  const parsed = parseArguments(argv, allowUnknownOptions)
  const options = parsed.options as CliOptions
  const command = Object.hasOwn(COMMANDS, parsed.words[0]) ? (parsed.words.shift() as Invocation['command']) : undefined
  if (command === 'typecheck') options.typecheck = { ...options.typecheck, only: true }
  if (options.typecheck?.only) options.typecheck.enabled ??= true
  switch (command) {
    case 'run':
      return { command, filter: parsed.words, options: options.watch ? options : { ...options, run: true } }
    case 'watch':
    case 'dev':
      return { command, filter: parsed.words, options: { watch: true, ...options } }
    case 'related':
      return { command, filter: [], options: { passWithNoTests: true, ...options, related: parsed.words } }
    default:
      return { command, filter: parsed.words, options }
  }
}

/** Splits a command line at spaces, but not inside quotes. */
function splitWords(line: string): string[] {
  return (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map(word => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'))
}

/** Reads a command line such as `vitest run cart --retry=2` into the filters and options that `startVitest` takes. */
export function parseCLI(argv: string | string[], config?: CliParseOptions): { filter: string[]; options: CliOptions } {
  const [program, ...rest] = typeof argv === 'string' ? splitWords(argv) : argv
  if (program !== 'vitest' && program !== 'tutti')
    throw usageError(`Expected "vitest" as the first argument, received "${program}"`)
  const { filter, options } = parseInvocation(rest, config)
  return { filter, options }
}
