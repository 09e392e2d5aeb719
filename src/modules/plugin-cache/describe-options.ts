import { parse, type Program, type Token, tokTypes } from 'acorn'
import { Scan } from '../../evaluator/compile/scan.js'
import { NotCacheable } from './rule.js'

/** Globals through which a function learns nothing of the outside. */
const HARMLESS = new Set('undefined Array Boolean Error JSON Map Number Object RegExp Set String parseInt'.split(' '))

/** Gives the name under which a function is known, if it is. */
export type FunctionNamer = (value: unknown) => string | undefined

/** Text that differs whenever the options do. A function counts by its text, so it must use nothing around it. */
export function describeOptions(options: unknown, nameOf?: FunctionNamer): string {
  const describe = (value: unknown, above: unknown[], path: string): string => {
    if (typeof value === 'function') return nameOf?.(value) ?? describeFunction(value, path)
    if (typeof value === 'string') return JSON.stringify(value)
    if (typeof value !== 'object' || value === null) return `${typeof value}:${String(value)}`
    if (value instanceof RegExp || value instanceof URL) return `${value.constructor.name}:${value}`
    const isPlain = Array.isArray(value) || [Object.prototype, null].includes(Object.getPrototypeOf(value))
    if (!isPlain || above.includes(value)) throw new NotCacheable(`${path} is not plain data`)
    const members = Object.entries(value).map(
      ([name, member]) => `${JSON.stringify(name)}:${describe(member, [...above, value], `${path}.${name}`)}`,
    )
    return Array.isArray(value) ? `[${members}]` : `{${members}}`
  }
  return describe(options, [], 'options')
}

function describeFunction(value: unknown, path: string): string {
  const text = Function.prototype.toString.call(value)
  const outside = outsideUsedBy(text)?.replace(/^__vi_import_\d+__$/, 'an import')
  if (outside) throw new NotCacheable(`${path} is a function that uses ${outside}`)
  return JSON.stringify(text)
}

function outsideUsedBy(text: string): string | undefined {
  const tokens: Token[] = []
  const program = tryParse(`(${text})`, tokens) ?? tryParse(`({${text}})`, tokens)
  if (!program) return 'code that cannot be read'
  const keyword = tokens.find(({ type }) => [tokTypes._this, tokTypes._super, tokTypes._import].includes(type))
  if (keyword) return `"${keyword.type.keyword}"`
  const names = tokens.filter(({ type }) => type === tokTypes.name).map(token => Reflect.get(token, 'value') as string)
  const { references } = new Scan(program, new Set(names), new Set())
  return references.map(({ node }) => node.name).find(name => !HARMLESS.has(name))
}

function tryParse(code: string, tokens: Token[]): Program | undefined {
  try {
    return parse(code, { ecmaVersion: 'latest', sourceType: 'module', onToken: tokens })
  } catch {
    return undefined
  }
}

export function without(options: object, names: string[] = []): Record<string, unknown> {
  return Object.fromEntries(Object.entries(options).filter(([name]) => !names.includes(name)))
}
