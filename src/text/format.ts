import { config, util } from 'chai'
import { LIMITS } from './limits.js'

interface InspectOptions {
  /** The length past which the text is cut. `0` means no limit. */
  truncate?: number
}

function childrenOf(value: object): Iterable<unknown> {
  if (Array.isArray(value) || value instanceof Map || value instanceof Set) return value
  // A node is shown as markup, and a buffer has no nested values.
  if (ArrayBuffer.isView(value) || 'nodeType' in value) return []
  return Object.values(value)
}

/** Chai's printer walks a whole value even for one line of text, so it is only given values that it can finish. */
function isTooLarge(root: unknown): boolean {
  let left: number = LIMITS.inspectedValues
  const ancestors = new Set<object>()
  const exceeds = (value: unknown): boolean => {
    if (left-- < 0 || ancestors.size > LIMITS.inspectedDepth) return true
    if (typeof value !== 'object' || value === null || ancestors.has(value)) return false
    ancestors.add(value)
    for (const child of childrenOf(value)) if (exceeds(child)) return true
    ancestors.delete(value)
    return false
  }
  return exceeds(root)
}

function summarize(value: object): string {
  if (Array.isArray(value)) return `[ Array(${value.length}) ]`
  if (value instanceof Map || value instanceof Set) return `${value instanceof Map ? 'Map' : 'Set'}{ …(${value.size}) }`
  if (value instanceof Error) return `${value.name}: ${value.message}`
  const keys = Object.keys(value)
  return `{ Object (${keys.slice(0, 2).join(', ')}${keys.length > 2 ? ', ...' : ''}) }`
}

function showBounded(value: unknown, truncate: number, show: () => string): string {
  const { truncateThreshold } = config
  // Chai's printer takes its width from nowhere else.
  config.truncateThreshold = truncate
  try {
    return isTooLarge(value) ? summarize(value as object) : show()
  } catch {
    return '[Cannot be printed]'
  } finally {
    config.truncateThreshold = truncateThreshold
  }
}

/** Prints a value on one line. */
export function inspect(value: unknown, { truncate = 0 }: InspectOptions = {}): string {
  return showBounded(value, truncate, () => util.inspect(value))
}

/** Prints a value for a title or an assertion's message: a long array or object becomes a summary. */
export function displayValue(value: unknown, { truncate = 40 }: InspectOptions = {}): string {
  return showBounded(value, truncate, () => util.objDisplay(value as object) as unknown as string)
}

const PLACEHOLDER = /%[sdjifoOc%]/g

type Show = (value: unknown) => string

function asText(value: unknown, show: Show): string {
  if (typeof value === 'bigint') return `${value}n`
  if (Object.is(value, -0)) return '-0'
  if (typeof value !== 'object' || value === null) return String(value)
  return typeof value.toString === 'function' && value.toString !== Object.prototype.toString
    ? value.toString()
    : show(value)
}

function asNumber(value: unknown, convert: (value: unknown) => number): string {
  if (typeof value === 'bigint') return `${value}n`
  return typeof value === 'symbol' ? 'NaN' : String(convert(value))
}

function asJson(value: unknown): string {
  try {
    return String(JSON.stringify(value))
  } catch (error) {
    if (error instanceof TypeError && /circular|cyclic/i.test(error.message)) return '[Circular]'
    return inspect(value)
  }
}

function fill(placeholder: string, value: unknown, show: Show): string {
  switch (placeholder) {
    case '%s':
      return asText(value, show)
    case '%d':
      return asNumber(value, Number)
    case '%i':
      return asNumber(value, one => Number.parseInt(String(one)))
    case '%f':
      return Object.is(value, -0) ? '-0' : String(Number.parseFloat(String(value)))
    case '%j':
      return asJson(value)
    case '%c':
      return ''
    default:
      return show(value)
  }
}

/** Fills the `%s`-style placeholders of the first argument, and appends the arguments that are left. */
export function format(...args: unknown[]): string {
  const [template, ...values] = args
  if (typeof template !== 'string') return args.map(value => inspect(value)).join(' ')
  return formatWith(inspect, template, values)
}

/** The same, where `show` prints the objects. */
export function formatWith(show: Show, template: string, given: unknown[]): string {
  const values = [...given]
  const text = template.replace(PLACEHOLDER, placeholder => {
    if (placeholder === '%%') return '%'
    return values.length > 0 ? fill(placeholder, values.shift(), show) : placeholder
  })
  const rest = values.map(value => (typeof value === 'object' && value !== null ? show(value) : String(value)))
  return [text, ...rest].join(' ')
}
