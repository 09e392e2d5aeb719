import { camelCase, findFlag, type FlagDefinition, flags, looseFlag, unknownFlag, usageError } from './flags.js'

/** A command line, taken apart. */
export interface Arguments {
  /** The words that are no flags. */
  words: string[]
  options: Record<string, unknown>
}

/** The key that a flag's plain value gets, when other flags make its option an object. */
const MAIN_KEYS: Record<string, string> = {
  'retry': 'count',
  'api': 'port',
  'browser.api': 'port',
  'sequence.shuffle': 'tests',
  'browser.trace': 'mode',
}

function isGroup(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

function asGroup(path: string, value: unknown): Record<string, unknown> {
  if (value === undefined || isGroup(value)) return value ?? {}
  if (!MAIN_KEYS[path]) throw usageError(`--${path} cannot be combined with the flags that begin with --${path}.`)
  return MAIN_KEYS[path] === 'port' && value === true ? {} : { [MAIN_KEYS[path]]: value }
}

/** `--coverage` is short for `--coverage.enabled`, and `--browser=firefox` names the browser too. */
function expandShorthand(path: string, value: unknown): [path: string, value: unknown][] {
  if (path === 'browser' && typeof value === 'string')
    return [
      ['browser.enabled', true],
      ['browser.name', value],
    ]
  if (path === 'bail' && value === true) return [[path, 1]]
  return [[['coverage', 'typecheck', 'browser', 'incremental'].includes(path) ? `${path}.enabled` : path, value]]
}

function assign(options: Record<string, unknown>, path: string, value: unknown, isList: boolean): void {
  const keys = path.split('.')
  const last = keys.pop()!
  let owner = options
  for (const [index, key] of keys.entries()) {
    const group = asGroup(keys.slice(0, index + 1).join('.'), owner[key])
    owner[key] = group
    owner = group
  }
  const earlier = owner[last]
  if (isGroup(earlier)) Object.assign(earlier, asGroup(path, value))
  else if (isList && typeof value !== 'boolean') owner[last] = Array.isArray(earlier) ? [...earlier, value] : [value]
  else owner[last] = value
}

/** Whether the word after a flag is its value, and not a filter or another flag. */
function isValueOf({ argument, kind, path }: FlagDefinition, word: string | undefined): word is string {
  if (word === undefined) return false
  if (!argument) return word === 'true' || word === 'false'
  if (/^-\D/.test(word)) return path === 'execArgv'
  // `--bail cart` may be meant either way, so it is refused.
  return argument.startsWith('<') || path === 'bail' || kind.accepts(kind.parse(word))
}

function resolveFlag(written: string, allowUnknown: boolean): { flag: FlagDefinition; isNegated: boolean } {
  const isLong = written.startsWith('--')
  const isNegated = written.startsWith('--no-')
  const name = camelCase(written.replace(/^(?:--no-|--|-)/, ''))
  const flag = isLong ? findFlag(name) : flags.find(one => one.short === name)
  if (flag) return { flag, isNegated }
  if (!allowUnknown || name.split('.').some(word => word in Object.prototype)) throw unknownFlag(written, name)
  return { flag: looseFlag(name), isNegated }
}

/** A flag's value: the text after its `=`, or else the next word, which is then taken from the end of `rest`. */
function takeValue(flag: FlagDefinition, written: string, inline: string | undefined, rest: string[]): unknown {
  if (inline !== undefined) return flag.kind.parse(inline)
  if (isValueOf(flag, rest.at(-1))) return flag.kind.parse(rest.pop()!)
  if (flag.argument?.startsWith('<')) throw usageError(`${written} needs a value: ${written} ${flag.argument}`)
  return true
}

/** Reads flags in their dotted, kebab-case, negated and short forms. What follows `--` is not ours. */
export function parseArguments(argv: string[], allowUnknown = false): Arguments {
  const rest = (argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv).toReversed()
  const parsed: Arguments = { words: [], options: {} }
  for (let word = rest.pop(); word !== undefined; word = rest.pop()) {
    if (!/^-./.test(word)) {
      parsed.words.push(word)
      continue
    }
    const letters = word.slice(1).split('')
    if (letters.length > 1 && letters.every(letter => flags.some(flag => flag.short === letter))) {
      rest.push(...letters.reverse().map(letter => `-${letter}`))
      continue
    }
    const [, written, inline] = /^([^=]*)(?:=(.*))?$/s.exec(word)!
    const { flag, isNegated } = resolveFlag(written, allowUnknown)
    if (isNegated && inline !== undefined) throw usageError(`${written} takes no value.`)
    const given = isNegated ? false : takeValue(flag, written, inline, rest)
    for (const [path, value] of expandShorthand(flag.path, given))
      assign(parsed.options, path, value, Boolean(flag.kind.isList))
  }
  return parsed
}
