import { type CAC, cac } from 'cac'
import { version } from '../model/version.js'
import { flags } from './flags.js'
import { main } from './main.js'
import { type CliParseOptions, COMMANDS } from './parse.js'

/**
 * The command line as a `cac` parser, for tools that list or extend it. A command that it matches is carried out as
 * `tutti` would.
 */
export function createCLI({ allowUnknownOptions = false }: CliParseOptions = {}): CAC {
  const cli = cac('vitest').version(version).help()
  for (const { name, short, argument, description } of flags)
    cli.option([short && `-${short},`, `--${name}`, argument].filter(Boolean).join(' '), description)
  const commands = Object.entries(COMMANDS).map(([name, [words, description]]) => [
    words.startsWith('--') ? name : `${name} ${/^[[<]/.test(words) ? words : `<${words}>`}`,
    description,
  ])
  for (const [usage, description] of [...commands, ['[...filters]', 'Run the tests, and in a terminal watch them']])
    cli.command(usage, description, { allowUnknownOptions }).action(() => main(cli.rawArgs.slice(2)))
  return cli
}
