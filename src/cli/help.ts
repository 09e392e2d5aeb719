import { optionSections } from '../api/option-table.js'
import { version } from '../model/version.js'
import { camelCase, type FlagDefinition, flags, flagsOf, usageError } from './flags.js'
import { COMMANDS } from './parse.js'

const WIDEST_LABEL = 38

function table(rows: ReadonlyArray<readonly [label: string, text: string]>): string {
  const width = Math.min(WIDEST_LABEL, Math.max(...rows.map(([label]) => label.length)))
  return rows.map(([label, text]) => `  ${label.padEnd(width)}  ${text}`).join('\n')
}

function rowOf({ name, short, argument, description }: FlagDefinition): [string, string] {
  return [`${short ? `-${short}, ` : ''}--${name}${argument ? ` ${argument}` : ''}`, description]
}

/** The rows of a section. Unless `expanded`, the members of each group are one row that tells how to see them. */
function rowsOf(section: FlagDefinition[], expanded: boolean): [string, string][] {
  if (expanded) return section.map(rowOf)
  const rows = section.map((flag): [string, string] => {
    const [group, member] = flag.name.split('.')
    return member ? [`--${group}.*`, `See --help --${group}`] : rowOf(flag)
  })
  return [...new Map(rows)]
}

export function versionText(): string {
  return `tutti/${version} ${process.platform}-${process.arch} node-${process.version}`
}

/** The help. Other flags on the command line narrow it to those flags and their groups. */
export function helpText(argv: string[]): string {
  const names = argv.filter(word => word.startsWith('--')).map(word => camelCase(word.slice(2).split('=')[0]))
  const expanded = names.includes('expandHelp')
  const asked = flags.filter(flag => names.some(name => flag.name === name || flag.name.startsWith(`${name}.`)))
  if (asked.length > 0 && !expanded) return `Options:\n${table(asked.map(rowOf))}`
  const sections = Object.entries(optionSections)
    .map(([title, options]) => [title, rowsOf(flagsOf(options), expanded)] as const)
    .filter(([, rows]) => rows.length > 0)
  return [
    `tutti/${version}`,
    'Usage:\n  $ tutti [command] [...filters] [options]\n\nWithout a command, ' +
      'Tutti watches in a terminal and runs once elsewhere. A filter is a part of a path, or file:line.',
    `Commands:\n${table(Object.entries(COMMANDS).map(([name, [argument, text]]) => [`${name} ${argument}`, text]))}`,
    ...sections.map(([title, rows]) => `${title}:\n${table(rows)}`),
    `About:\n${table([
      ['-h, --help', 'Print this help'],
      ['--expand-help', 'With --help, list every flag'],
      ['-v, --version', 'Print the version'],
    ])}`,
  ].join('\n\n')
}

/** A script that makes a shell complete commands and flags. */
export function completionScript(shell: string | undefined): string {
  const words = [...Object.keys(COMMANDS), ...flags.map(flag => `--${flag.name}`), '--help', '--version'].join(' ')
  switch (shell) {
    case 'bash':
      return `complete -o default -W '${words}' tutti vitest`
    case 'zsh':
      return `_tutti() { compadd -- ${words}; _files }\ncompdef _tutti tutti vitest`
    case 'fish':
      return `complete -c tutti -a '${words}'\ncomplete -c vitest -w tutti`
    default:
      throw usageError('Name the shell to complete for: tutti complete bash, zsh or fish.')
  }
}
