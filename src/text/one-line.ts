import type { NewPlugin } from 'pretty-format'
import { standardPlugins } from './print-plugins.js'
import { print } from './print.js'

type Show = (value: unknown) => string

const DEPTHS = [10, 5, 2, 1]
const LEAF = /^\[object (?:Date|RegExp|Error|Exception|DOMException|WeakMap|WeakSet|Window)]$/

/** Shortens a text to `limit` characters, the last of which is then `…`. `0` means no limit. */
export function cutText(text: string, limit: number): string {
  if (limit <= 0 || text.length <= limit) return text
  return `${text.slice(0, limit - 1).replace(/[\uD800-\uDBFF]$/, '')}…`
}

function isContainer(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || value instanceof Error) return false
  if (LEAF.test(Object.prototype.toString.call(value)) || typeof Reflect.get(value, 'toJSON') === 'function')
    return false
  return !standardPlugins(true).some(plugin => plugin.test(value))
}

/** How a container is written: its name, its brackets, and a way to print each item. */
interface Shape {
  name: string
  isList: boolean
  items: ((show: Show) => string)[]
}

function printKey(key: string | symbol): string {
  return typeof key === 'symbol' || /^[a-z_]\w*$/i.test(key) ? key.toString() : `'${key}'`
}

function shapeOf(value: object): Shape {
  const isArguments = Object.prototype.toString.call(value) === '[object Arguments]'
  const name = isArguments ? 'Array' : (typeof value.constructor === 'function' && value.constructor.name) || 'Object'
  if (value instanceof Map)
    return { name: 'Map', isList: false, items: [...value].map(pair => show => pair.map(show).join(' => ')) }
  if (value instanceof Set) return { name: 'Set', isList: false, items: [...value].map(item => show => show(item)) }
  const list = value instanceof ArrayBuffer ? new Int8Array(value) : value
  if (isArguments || Array.isArray(list) || ArrayBuffer.isView(list)) {
    const items = Array.from(list as unknown[], (item, index) => (show: Show) => (index in list ? show(item) : ''))
    return { name, isList: true, items }
  }
  const keys = Reflect.ownKeys(value).filter(key => Object.prototype.propertyIsEnumerable.call(value, key))
  return { name, isList: false, items: keys.map(key => show => `${printKey(key)}: ${show(Reflect.get(value, key))}`) }
}

const oneLine: NewPlugin = {
  test: value => typeof value === 'string' || isContainer(value),
  serialize(value: string | object, config, indentation, depth, ancestors, printer) {
    if (typeof value === 'string') return `'${value}'`
    if (ancestors.includes(value)) return '[Circular]'
    const { name, isList, items } = shapeOf(value)
    if (depth >= config.maxDepth) return `[${name}]`
    const show: Show = item => printer(item, config, indentation, depth + 1, [...ancestors, value])
    const parts = items.slice(0, config.maxWidth).map(item => item(show))
    if (items.length > parts.length) parts.push(`…(${items.length - parts.length})`)
    const inside = parts.length > 0 ? ` ${parts.join(', ')} ` : ''
    const label = name === (isList ? 'Array' : 'Object') ? '' : `${name} `
    return label + (isList ? `[${inside}]` : `{${inside}}`)
  },
}

/**
 * Prints a value as `{ a: 'x', b: [ 1 ] }`. To come within `limit` characters it folds deep levels, and then leaves
 * out items. `0` means no limit.
 */
export function printOnOneLine(value: unknown, limit: number): string {
  if (typeof value === 'string')
    return limit > 0 && value.length + 2 > limit ? `'${cutText(`${value} `, Math.max(1, limit - 1))}'` : `'${value}'`
  const printAs = (maxDepth: number, maxWidth = Infinity): string =>
    print(value, { min: true, escapeString: false, maxDepth, maxWidth, plugins: [oneLine] }).text
  for (const depth of DEPTHS) {
    const text = printAs(depth)
    if (limit <= 0 || text.length <= limit) return text
  }
  // Each item takes three characters at least.
  for (let width = Math.floor(limit / 3); width > 0; width--) {
    const text = printAs(1, width)
    if (text.length <= limit) return text
  }
  return printAs(1, 0)
}
