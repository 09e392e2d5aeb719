import { format, type NewPlugin, type Plugin } from 'pretty-format'
import type { PrintOptions } from '../model/print-options.js'
import { LIMITS } from './limits.js'
import { standardPlugins } from './print-plugins.js'

/** How a value is printed, with plugins that come before the standard ones. */
export interface FormatOptions extends PrintOptions {
  /** Printers for special values, which are tried before the built-in ones. */
  plugins?: Plugin[]
}

/** Options of `stringify`. */
export interface StringifyOptions extends FormatOptions {
  /** Deep levels are folded until the text is shorter than this. */
  maxLength?: number
}

/** How much one attempt to print may look at. */
export interface PrintBudget {
  values: number
  characters: number
}

/** A printed value, and whether a part was left out to stay within the limits. */
export interface Printed {
  text: string
  truncated: boolean
}

/** Prints a value in full, or gives `undefined` if it is larger than the budget. */
export function printWithin(value: unknown, options: FormatOptions, budget: PrintBudget): string | undefined {
  const { printShadowRoot = true, maxOutputLength = budget.characters, plugins = [], ...rest } = options
  let values = budget.values
  let characters = maxOutputLength
  const isSpent = (): boolean => values < 0 || characters < 0
  // The library asks the first plugin about every value, which makes it the place to count.
  const meter: NewPlugin = {
    test(seen) {
      values--
      if (typeof seen === 'string') characters -= seen.length
      return isSpent()
    },
    serialize() {
      throw new RangeError('The value is too large to print.')
    },
  }
  try {
    return format(value, { ...rest, plugins: [meter, ...plugins, ...standardPlugins(printShadowRoot)] })
  } catch (error) {
    if (isSpent() || isOverflow(error)) return undefined
    throw error
  }
}

function isOverflow(error: unknown): boolean {
  return error instanceof Error && /call stack size|too much recursion|Invalid string length/.test(error.message)
}

/** Depths and widths to try in turn. */
const SHAPES = [
  [Infinity, LIMITS.printedItems],
  [10, 100],
  [4, 20],
  [1, 10],
] as const

function printShrinking(value: unknown, options: FormatOptions): Printed {
  const budget = { values: LIMITS.printedValues, characters: LIMITS.printedCharacters }
  for (const [index, [depth, width]] of SHAPES.entries()) {
    const shape = {
      maxDepth: Math.min(depth, options.maxDepth ?? Infinity),
      maxWidth: Math.min(width, options.maxWidth ?? Infinity),
    }
    const text = printWithin(value, { ...options, ...shape }, budget)
    if (text !== undefined) return { text, truncated: index > 0 || /^ *…$/m.test(text) }
  }
  return {
    text: typeof value === 'string' ? `"${value.slice(0, LIMITS.diffLineLength)}…"` : '[Too large to print]',
    truncated: true,
  }
}

/** Prints any value in bounded time, and never throws. */
export function print(value: unknown, options: FormatOptions): Printed {
  try {
    return printShrinking(value, options)
  } catch (error) {
    if (options.callToJSON !== false) return print(value, { ...options, callToJSON: false })
    return { text: `[Cannot be printed${error instanceof Error ? `: ${error.message}` : ''}]`, truncated: true }
  }
}

/** Prints a value for a message, folding its deep levels when it is long. */
export function stringify(
  value: unknown,
  maxDepth = 10,
  { maxLength = 10_000, ...options }: StringifyOptions = {},
): string {
  const { text } = print(value, { maxDepth, escapeString: false, ...options })
  if (text.length < maxLength || maxDepth <= 1) return text
  return stringify(value, Math.floor(Math.min(maxDepth, 64) / 2), { maxLength, ...options })
}
