/** The values that an option takes. */
export interface Kind {
  /** Completes the sentence "The option must be …". */
  expected: string
  accepts: (value: unknown) => boolean
  /** The value that a flag's text stands for. Text that stands for none is given back, and `accepts` refuses it. */
  parse: (text: string) => unknown
  /** Whether a repeated flag adds to a list. `parse` then gives one item. */
  isList?: boolean
}

const asIs = (text: string): string => text
const asNumber = (text: string): unknown => (text.trim() !== '' && !Number.isNaN(Number(text)) ? Number(text) : text)

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof RegExp)
}

export function kind(expected: string, accepts: Kind['accepts'], parse: Kind['parse'] = asIs): Kind {
  return { expected, accepts, parse }
}

export const text = kind('a string', value => typeof value === 'string')
export const boolean = kind('a boolean', value => typeof value === 'boolean', oneOf(true, false).parse)
export const number = kind('a number', value => typeof value === 'number' && !Number.isNaN(value), asNumber)
export const amount = kind('a number that is not negative', value => typeof value === 'number' && value >= 0, asNumber)
export const object = kind('an object', isRecord)
export const callback = kind('a function', value => typeof value === 'function')
export const pattern = kind('a regular expression', value => value instanceof RegExp)

/** The upper bound is the longest delay that a timer takes. */
export function wholeNumber(least: number): Kind {
  return kind(
    `a whole number from ${least}`,
    value => Number.isInteger(value) && (value as number) >= least && (value as number) < 2 ** 31,
    asNumber,
  )
}

export function oneOf(...values: (string | boolean)[]): Kind {
  return kind(
    values.map(value => JSON.stringify(value)).join(' or '),
    value => values.includes(value as string),
    given => values.find(value => String(value) === given) ?? given,
  )
}

/** A flag's text is read as the first of `kinds` that can take it. */
export function either(...kinds: Kind[]): Kind {
  return {
    expected: kinds.map(one => one.expected).join(' or '),
    accepts: value => kinds.some(one => one.accepts(value)),
    parse: given => (kinds.find(one => one.accepts(one.parse(given))) ?? kinds[0]).parse(given),
    isList: kinds.some(one => one.isList),
  }
}

export function listOf(items: string, item: Kind): Kind {
  return {
    expected: `a list of ${items}`,
    accepts: value => Array.isArray(value) && value.every(item.accepts),
    parse: item.parse,
    isList: true,
  }
}

export const anyList = kind('a list', Array.isArray)
export const texts = listOf('strings', text)
export const textOrTexts = either(text, texts)
export const patterns = either(pattern, listOf('regular expressions', pattern))
export const matchers = listOf('strings and regular expressions', either(text, pattern))
