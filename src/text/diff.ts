import { diffLines } from './diff-lines.js'
import { type DiffOptions, type DiffStyle, resolveDiffStyle } from './diff-options.js'
import { LIMITS } from './limits.js'
import { errorFields } from './print-plugins.js'
import { print, type Printed } from './print.js'
import { guarded } from './serialize-error.js'

export type { DiffOptions }

interface Matcher {
  asymmetricMatch: (value: unknown) => boolean
  getExpectedType?: () => string
}

const SAME_TEXT = 'Compared values have no visual difference.'
const SAME_JSON =
  'Compared values serialize to the same structure.\n' +
  'Printing internal object structure without calling `toJSON` instead.'
const TOO_LARGE = 'Compared values are too large to show where they differ.'
const LONGEST_PAIR = 20_000

function isMatcher(value: unknown): value is Matcher {
  return typeof (value as Partial<Matcher> | undefined)?.asymmetricMatch === 'function'
}

/** Like `typeof`, but it tells null, arrays, maps, sets, dates and regular expressions from objects. */
function kindOf(value: unknown): string {
  if (value === null) return 'null'
  if (Array.isArray(value)) return 'array'
  if (typeof value !== 'object') return typeof value
  return [RegExp, Map, Set, Date].find(kind => kind === value.constructor)?.name.toLowerCase() ?? 'object'
}

function sorted(value: unknown): unknown {
  const kind = kindOf(value)
  try {
    if (kind === 'map') return new Map([...(value as Map<unknown, unknown>)].sort())
    return kind === 'set' ? new Set([...(value as Set<unknown>)].sort()) : value
  } catch {
    // Symbols and objects without a prototype have no text to sort by.
    return value
  }
}

/** Prints a value as a diff shows it. */
export function printForDiff(value: unknown, options?: DiffOptions, callToJSON = true): Printed {
  const { maxDepth, printBasicPrototype, compareKeys } = resolveDiffStyle(options)
  return print(value, { maxDepth, printBasicPrototype, compareKeys, callToJSON, plugins: [errorFields] })
}

function diffPrinted(expected: unknown, actual: unknown, style: DiffStyle): string {
  for (const callToJSON of [true, false]) {
    const [a, b] = [expected, actual].map(value => printForDiff(sorted(value), style, callToJSON))
    const truncated = a.truncated || b.truncated
    if (a.text === b.text && truncated) return style.commonColor(TOO_LARGE)
    if (a.text === b.text) continue
    const lines = diffLines(a.text, b.text, style, line => line.trimStart())
    const needsNote = truncated && !lines.includes(style.truncateAnnotation)
    const note = needsNote ? `\n${style.truncateAnnotationColor(style.truncateAnnotation)}` : ''
    return `${callToJSON ? '' : `${style.commonColor(SAME_JSON)}\n\n`}${lines}${note}`
  }
  return style.commonColor(SAME_TEXT)
}

function printApart(expected: unknown, actual: unknown, style: DiffStyle): string {
  const section = (side: 'a' | 'b', value: unknown): string => {
    const { text } = printForDiff(value, style)
    const isLong = text.length > LIMITS.diffLineLength
    const shown = isLong ? `${text.slice(0, LIMITS.diffLineLength)}\n${style.truncateAnnotation}` : text
    return `${style[`${side}Color`](`${style[`${side}Indicator`]} ${style[`${side}Annotation`]}:`)}\n${shown}`
  }
  return `${section('a', expected)}\n\n${section('b', actual)}`
}

/** The difference between two values, line by line. It is `undefined` for a matcher that cannot describe itself. */
export function diff(expected: unknown, actual: unknown, options?: DiffOptions): string | undefined {
  if (Object.is(expected, actual)) return ''
  const style = resolveDiffStyle(options)
  const kind = isMatcher(expected) ? expected.getExpectedType?.() : kindOf(expected)
  if (kind === undefined) return undefined
  if (kind !== kindOf(actual)) return printApart(expected, actual, style)
  if (typeof expected === 'string') return diffLines(expected, actual as string, style)
  return isMatcher(expected) && kind === 'string' ? undefined : diffPrinted(expected, actual, style)
}

/** Two one-line strings, one above the other, with the part between their common ends marked. */
function printPair(a: string, b: string, style: DiffStyle): string {
  const shortest = Math.min(a.length, b.length)
  let start = 0
  let end = 0
  while (start < shortest && a[start] === b[start]) start++
  // Neither end may fall between the halves of a surrogate pair.
  if (/[\uD800-\uDBFF]/.test(a[start - 1] ?? '')) start--
  while (end < shortest - start && a[a.length - end - 1] === b[b.length - end - 1]) end++
  if (/[\uDC00-\uDFFF]/.test(a[a.length - end] ?? '')) end--
  const width = Math.max(style.aAnnotation.length, style.bAnnotation.length) + 2
  const row = (side: 'a' | 'b', text: string): string => {
    const changed = text.slice(start, text.length - end)
    const [before, after] = [text.slice(0, start), text.slice(text.length - end)]
    const marked = start + end === 0 || !changed ? text : before + style.changeColor(changed) + after
    return `${style[`${side}Annotation`]}: `.padEnd(width) + style[`${side}Color`](`"${marked}"`)
  }
  return `${row('a', a)}\n${row('b', b)}`
}

/**
 * A copy of `expected` in which each matcher that accepts its counterpart is replaced by it, so that it is no
 * difference.
 */
function withoutSatisfiedMatchers(
  expected: unknown,
  actual: unknown,
  depth: number,
  budget: { left: number },
): unknown {
  if (typeof expected !== 'object' || expected === null || typeof actual !== 'object' || actual === null)
    return expected
  if (depth === 0 || ArrayBuffer.isView(expected) || isMatcher(expected)) return expected
  let copy: object | undefined
  for (const [key, wanted] of Object.entries(expected)) {
    if (budget.left-- < 0) break
    const found: unknown = Reflect.get(actual, key)
    const isSatisfied = isMatcher(wanted) && guarded(() => wanted.asymmetricMatch(found), false)
    const shown = isSatisfied ? found : withoutSatisfiedMatchers(wanted, found, depth - 1, budget)
    if (Object.is(shown, wanted)) continue
    copy ??= Array.isArray(expected)
      ? expected.slice()
      : (Object.setPrototypeOf({ ...expected }, Object.getPrototypeOf(expected)) as object)
    Object.defineProperty(copy, key, { value: shown, enumerable: true })
  }
  return copy ?? expected
}

/** The difference as a failed assertion shows it. */
export function printDiffOrStringify(actual: unknown, expected: unknown, options?: DiffOptions): string | undefined {
  const style = resolveDiffStyle(options)
  const isShortLine = (value: unknown): value is string =>
    typeof value === 'string' && value !== '' && value.length <= LONGEST_PAIR && !value.includes('\n')
  if (isShortLine(expected) && isShortLine(actual) && expected !== actual) return printPair(expected, actual, style)
  const unsatisfied = withoutSatisfiedMatchers(expected, actual, style.maxDepth, { left: LIMITS.printedValues })
  return diff(unsatisfied, actual, options)
}
