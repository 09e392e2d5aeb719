import { util } from 'chai'
import { somePass } from '../blind-spots.js'
import { type Check, type Matcher, show } from '../check.js'
import { isA, isObject } from '../equality/kinds.js'
import { getObjectSubset } from '../equality/subset.js'
import { hasEqualProperties, isEqualProperty, matchesShape } from '../equality/testers.js'
import { settings } from '../settings.js'

function checkNodeContains(check: Check, parent: Node, child: unknown): void {
  if (!(child instanceof Node))
    throw new TypeError(`toContain() expected a DOM node as the argument, but got ${typeof child}`)
  if (!check.fails(parent.contains(child))) return
  check.fail({
    message: not => `expected ${show(parent)} ${not}to contain element ${show(child)}`,
    compared: { actual: parent, expected: child },
  })
}

function checkHasClass(check: Check, classes: DOMTokenList, name: unknown): void {
  if (typeof name !== 'string') throw new TypeError(`class name value must be string, received "${typeof name}"`)
  if (!check.fails(classes.contains(name))) return
  const expected = check.isNot ? classes.value.replace(name, '').trim() : `${classes.value} ${name}`
  check.fail({
    message: not => `expected "${classes.value}" ${not}to contain "${name}"`,
    compared: { actual: classes.value, expected },
  })
}

function itemsOf(check: Check): unknown[] {
  const items = Array.from(check.actual as Iterable<unknown>)
  const subject: object = Object(check.actual)
  if (!(Symbol.iterator in subject) && !('length' in subject))
    check.distrust(`${show(check.actual)} is no collection, and so contains nothing`)
  return items
}

type PropertyPath = PropertyKey | PropertyKey[]

function findProperty(object: unknown, path: PropertyPath): { exists: boolean; value: unknown } {
  if (!Array.isArray(path) && Object.hasOwn(object as object, path))
    return { exists: true, value: Reflect.get(Object(object), path) }
  if (typeof path === 'string') return util.getPathInfo(object as object, path) as { exists: boolean; value: unknown }
  let value = object
  for (const key of [path].flat()) {
    if (value === null || value === undefined || !(key in Object(value))) return { exists: false, value: undefined }
    value = (value as Record<PropertyKey, unknown>)[key]
  }
  return { exists: true, value }
}

function printPath(path: PropertyPath): string {
  return Array.isArray(path) ? path.map(key => String(key).replace(/[.[\]]/g, '\\$&')).join('.') : String(path)
}

/** Matchers for what a string, a collection or an object holds. */
export const contentMatchers: Record<string, Matcher> = {
  toMatch(check, expected: string | RegExp) {
    const { actual } = check
    if (typeof actual !== 'string')
      throw new TypeError(`.toMatch() expects to receive a string, but got ${typeof actual}`)
    if (!isA('String', expected) && !isA('RegExp', expected) && typeof expected !== 'number')
      check.distrust(`it makes a pattern of the text of ${show(expected)}, which is no string or regular expression`)
    if (!check.fails(typeof expected === 'string' ? actual.includes(expected) : actual.match(expected) !== null)) return
    check.fail({
      message: not => `expected ${show(actual)} ${not}to match ${show(expected)}`,
      compared: { actual, expected },
    })
  },
  toContain(check, expected: unknown) {
    const { actual } = check
    if (typeof Node === 'function' && actual instanceof Node) return checkNodeContains(check, actual, expected)
    if (typeof DOMTokenList === 'function' && actual instanceof DOMTokenList)
      return checkHasClass(check, actual, expected)
    if (typeof actual === 'string' && typeof expected === 'string') {
      if (!check.fails(actual.includes(expected))) return
      check.fail({
        message: not => `expected ${show(actual)} ${not}to contain ${show(expected)}`,
        compared: { actual, expected },
      })
    }
    if (typeof actual === 'string' && typeof expected === 'object' && !isA('String', expected))
      check.distrust(`it looks for ${show(expected)} as text; a pattern needs toMatch`)
    if (actual === null || actual === undefined || typeof actual === 'string')
      return void check.assertion.contain(expected)
    if (isA('Map', actual)) check.distrust('the items of a Map are new arrays, none of which is the expected value')
    const items = itemsOf(check)
    if (check.fails(items.some(item => item === expected)))
      check.fail({ message: not => `expected ${show(items)} to ${not}include ${show(expected)}` })
  },
  toContainEqual(check, expected: unknown) {
    const { actual } = check
    if (!check.fails(somePass(itemsOf(check), item => hasEqualProperties(item, expected)))) return
    check.fail({
      message: not => `expected ${show(actual)} to ${not}deep equally contain ${show(expected)}`,
      compared: { actual, expected },
    })
  },
  toHaveLength(check, expected: number) {
    const measure = isA('Map', check.actual) || isA('Set', check.actual) ? 'size' : 'length'
    const actual: unknown = (check.actual as Record<string, unknown> | undefined)?.[measure]
    if (typeof actual !== 'number') return void check.assertion.have.length(expected)
    // A length may come as text, from a header for example.
    if (!check.fails(actual === Number(expected ?? Number.NaN))) return
    const found = check.isNot ? '' : ` but got ${show(actual)}`
    check.fail({
      message: not => `expected ${show(check.actual)} to ${not}have a ${measure} of ${show(expected)}${found}`,
      compared: { actual, expected },
    })
  },
  toHaveProperty(check, path: PropertyPath, ...wanted: unknown[]) {
    if (Array.isArray(path) && path.length === 0)
      throw new TypeError('.toHaveProperty() expects a path with at least one key, but got an empty array')
    if ((check.actual === null || check.actual === undefined) && settings.config.dialect.explainsMissingSubject)
      throw new TypeError(`.toHaveProperty() expects to receive a valid object, but got ${check.actual}`)
    const { exists, value } = findProperty(check.actual, path)
    const [expected] = wanted
    if (!check.fails(exists && (wanted.length === 0 || isEqualProperty(value, expected)))) return
    const withValue = wanted.length > 0 ? ` with value ${show(expected)}` : ''
    check.fail({
      message: not => `expected ${show(check.actual)} to ${not}have property "${printPath(path)}"${withValue}`,
      compared: { actual: exists ? value : undefined, expected },
    })
  },
  toMatchObject(check, expected: unknown) {
    const { actual } = check
    if (!check.fails(matchesShape(actual, expected))) return
    const { subset, stripped } = isObject(actual) ? getObjectSubset(actual, expected) : { subset: actual, stripped: 0 }
    const note =
      stripped === 0 ? '' : `\n(${stripped} matching ${stripped === 1 ? 'property' : 'properties'} omitted from actual)`
    check.fail({
      message: not => `expected ${show(actual)} to ${not}match object ${show(expected)}${note}`,
      compared: { actual: subset, expected },
    })
  },
}
