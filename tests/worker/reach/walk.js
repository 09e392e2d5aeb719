// Runs inside a test file, and finds every object that the file can reach.
import { builtinModules, createRequire } from 'node:module'
import { types } from 'node:util'
import * as vitest from 'vitest'

const load = createRequire(import.meta.url)
const { ownKeys, getOwnPropertyDescriptor, getPrototypeOf } = Reflect

/** Loading one of these retires the worker, at least on some version of Node. */
const RETIRING_MODULES = 'domain repl wasi sys punycode _stream_wrap node:ffi node:test'.split(' ')

/** From Node 25 on, its own `localStorage` warns when it is read, and its `sessionStorage` claims to have any key. */
const UNREAD = /^(?:caller|arguments|__proto__|localStorage|sessionStorage)$/

/** The others, by name. A thread has fewer. */
export function modulesOfNode() {
  const names = builtinModules.filter(name => !RETIRING_MODULES.includes(name) && !/^_|^node:test/.test(name))
  return names.map(name => [name, attempt(() => load(name))]).filter(([, exports]) => exports)
}

const isObject = value => Object(value) === value
const isPrototype = object => getOwnPropertyDescriptor(object, 'constructor')?.value?.prototype === object
const isPrivate = key =>
  typeof key === 'symbol' ? !Symbol.keyFor(key) && !key.description?.startsWith('Symbol.') : key.startsWith('_')

function attempt(read) {
  try {
    const value = read()
    if (types.isPromise(value)) value.catch(() => {})
    return value
  } catch {
    return undefined
  }
}

/** What a getter gives each time, or else the prototype of that. */
function lasting(read) {
  const [first, second] = [attempt(read), attempt(read)]
  if (first === second || !isObject(first) || !isObject(second)) return first
  return getPrototypeOf(first) === getPrototypeOf(second) ? getPrototypeOf(first) : undefined
}

function isInstance(object) {
  const prototype = getPrototypeOf(object)
  const isPlain = [null, Object.prototype, Array.prototype].includes(prototype)
  return typeof object === 'object' && !isPlain && !isPrototype(object) && object !== globalThis
}

/** What an object leads to: by its properties, its getters, its prototype, and the iterator of a new instance. */
function* stepsFrom(object) {
  const hasOwnState = isInstance(object)
  yield ['.__proto__', getPrototypeOf(object)]
  for (let owner = object; owner; owner = hasOwnState ? getPrototypeOf(owner) : null) {
    for (const key of ownKeys(owner)) {
      if ((hasOwnState && isPrivate(key)) || UNREAD.test(String(key))) continue
      const { value, get } = getOwnPropertyDescriptor(owner, key) ?? {}
      if (owner === object) yield [`.${String(key)}`, value]
      if (get && !isPrototype(object)) yield [`.${String(key)}`, lasting(() => get.call(object))]
    }
  }
  for (const key of typeof object === 'function' && object.prototype ? [Symbol.iterator, Symbol.asyncIterator] : []) {
    if (Object.hasOwn(object.prototype, key)) yield [' iterator', lasting(() => new object()[key]())]
  }
}

/** Each object, with the shortest path to it. */
export function reachable({ modules }) {
  // Deprecated getters would warn, and so retire the worker.
  process.noDeprecation = true
  const found = new Map([[globalThis, 'globalThis']])
  if (modules) for (const [name, exports] of modulesOfNode()) found.set(exports, `node:${name}`)
  if (modules) found.set(process.binding('fs'), 'binding').set(vitest, 'vitest')
  for (const [object, path] of found) {
    for (const [step, value] of stepsFrom(object))
      if (isObject(value) && !found.has(value) && value !== process.env) found.set(value, path + step)
  }
  return found
}

/** The `prototype` that a function has although it is no class. These are a limit too. */
export function prototypesOfMethods(found) {
  const methods = [...found.keys()].filter(object => typeof object === 'function' && !/^[A-Z]/.test(object.name))
  const prototypes = methods.map(method => getOwnPropertyDescriptor(method, 'prototype')?.value).filter(isObject)
  const isEmpty = prototype => ownKeys(prototype).every(key => ['constructor', ASSIGNED, DEFINED, SYMBOL].includes(key))
  return new Set(prototypes.filter(isEmpty))
}

const BASES = [Object.prototype, Function.prototype, Array.prototype]
const [ASSIGNED, DEFINED, SYMBOL] = ['__assigned', 'defined', Symbol.for('mark')]

/** Leaves a mark in each way that one can be left, and an entry or a listener where the object holds those. */
export function mark(object) {
  attempt(() => Object.defineProperty(object, DEFINED, { value: 1, configurable: true, writable: true }))
  // Everything would inherit an enumerable mark from these.
  for (const key of BASES.includes(object) ? [] : [ASSIGNED, SYMBOL]) attempt(() => Reflect.set(object, key, 1))
  if (types.isMap(object)) attempt(() => object.set(SYMBOL, 1))
  if (types.isSet(object)) attempt(() => object.add(SYMBOL))
  if (isEmitter(object)) object.on(SYMBOL, String)
}

const isEmitter = object => object instanceof load('events') && !isPrototype(object) && '_events' in object

export function isMarked(object) {
  if ([ASSIGNED, DEFINED, SYMBOL].some(key => attempt(() => Object.hasOwn(object, key)))) return true
  if (types.isMap(object) || types.isSet(object)) return object.has(SYMBOL)
  return isEmitter(object) && object.listenerCount(SYMBOL) > 0
}

const settingsOf = object =>
  ownKeys(object).filter(key => {
    const { get, set } = getOwnPropertyDescriptor(object, key) ?? {}
    return get && set && !UNREAD.test(String(key))
  })

/** Each value behind a setter, with a way to change it. Only numbers and flags, which a setter is sure to accept. */
export function* settings(found) {
  for (const [object, path] of found) {
    for (const key of isPrototype(object) ? [] : settingsOf(object)) {
      const value = attempt(() => object[key])
      const other = typeof value === 'boolean' ? !value : typeof value === 'number' ? value + 1 : undefined
      const change = () => attempt(() => (object[key] = other))
      if (other !== undefined) yield { path: `${path}.${String(key)}`, value, change }
    }
  }
}

/** The functions that Node's modules export, except those that a guard watches. */
export function unguardedFunctions() {
  process.noDeprecation = true
  return modulesOfNode().flatMap(([name, exports]) =>
    Object.getOwnPropertyNames(exports)
      .filter(key => !/^(?:caller|arguments)$/.test(key))
      .filter(key => typeof exports[key] === 'function' && !types.isProxy(exports[key]))
      .map(key => [name, key]),
  )
}
