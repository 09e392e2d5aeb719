import { nearestName, type Option, options } from '../api/option-table.js'
import { TuttiError } from '../model/error.js'

/** An option that the command line can set. */
export interface FlagDefinition extends Pick<Option, 'kind' | 'description'> {
  /** As it is written after `--`, in camel case. */
  name: string
  /** The option's dotted path. */
  path: string
  short?: string
  argument?: string
}

export function usageError(message: string): TuttiError {
  return new TuttiError('INVALID_ARGUMENTS', message)
}

export function flagsOf(table: Record<string, Option>): FlagDefinition[] {
  return Object.entries(table).flatMap(([path, { flag, kind, description }]) =>
    flag ? [{ ...flag, name: flag.name ?? path, path, kind, description }] : [],
  )
}

export const flags: FlagDefinition[] = flagsOf(options)

/** For a key that the table leaves open, such as the `json` of `--outputFile.json`. */
const anyValue: Option['kind'] = {
  expected: 'any value',
  accepts: () => true,
  parse(text) {
    if (text === 'true' || text === 'false') return text === 'true'
    return /^-?\d+(?:\.\d+)?$/.test(text) ? Number(text) : text
  },
}

function childrenOf(path: string): string[] {
  return Object.keys(options).filter(other => other.startsWith(`${path}.`))
}

export function looseFlag(name: string): FlagDefinition {
  return { name, path: name, kind: anyValue, description: '', argument: '[value]' }
}

/** A nested option needs no flag of its own: its path is one. */
function nestedFlag(name: string): FlagDefinition | undefined {
  if (!name.includes('.') || childrenOf(name).length > 0) return undefined
  const option = options[name]
  if (option) return { ...option, name, path: name, argument: option.kind.accepts(true) ? undefined : '<value>' }
  const words = name.split('.')
  const parent = words.map((_, index) => words.slice(0, index).join('.')).findLast(path => Object.hasOwn(options, path))
  const isOpen = parent && options[parent].kind.accepts({}) && (options[parent].open || childrenOf(parent).length === 0)
  if (!isOpen || words.some(word => word in Object.prototype)) return undefined
  return parent === 'outputFile' ? { ...options[parent], name, path: name, argument: '<path>' } : looseFlag(name)
}

export function camelCase(name: string): string {
  // The name of a reporter is a key as it stands.
  const [, head, tail = ''] = /^(output-?[fF]ile\.|.*)(.*)$/s.exec(name)!
  return head.replace(/(?<=[a-z])-([a-z])/g, (_, letter: string) => letter.toUpperCase()) + tail
}

export function findFlag(name: string): FlagDefinition | undefined {
  return flags.find(flag => flag.name === name) ?? nestedFlag(name)
}

export function unknownFlag(written: string, name: string): TuttiError {
  const members = flags.filter(flag => flag.name.startsWith(`${name}.`))
  if (members.length > 0)
    return usageError(
      `\`${written}\` is a group of options. Use one of: ${members.map(flag => `--${flag.name}`).join(', ')}`,
    )
  const names = flags.map(flag => flag.name)
  const nearest = name.length > 3 ? nearestName(name, names, 2) : undefined
  return usageError(
    `Unknown option \`${written}\`. ${nearest ? `Did you mean --${nearest}?` : 'Run `tutti --help` for the list.'}`,
  )
}
