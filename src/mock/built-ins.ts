// The runner shares its realm with the tests, and so their spies on built-ins. Such a spy lets the runner's own calls
// through, unrecorded. This code decides that, and so must itself call nothing that could be a spy.
import type { Mockable } from './types/mock.js'

const { apply, get, set, ownKeys, getOwnPropertyDescriptor, getPrototypeOf } = Reflect
const { Error } = globalThis
const { captureStackTrace } = Error
const { exec } = RegExp.prototype

// Not `Date`: tests mock it in order to change what fake timers and snapshots see.
const GLOBALS =
  'Object Reflect JSON Math Array String Number Boolean Symbol BigInt RegExp Function Promise Proxy Error TypeError ' +
  'Map Set WeakMap WeakSet WeakRef ArrayBuffer DataView Uint8Array Atomics Buffer URL TextEncoder TextDecoder ' +
  'decodeURI decodeURIComponent encodeURIComponent atob btoa parseInt parseFloat isNaN isFinite structuredClone'

const namespaces: object[] = GLOBALS.split(' ').flatMap(name => get(globalThis, name) ?? [])
const samples = [[].values(), new Map().values(), new Set().values(), ''[Symbol.iterator](), Uint8Array.prototype]
const owners: WeakSet<object> = new WeakSet([
  ...namespaces,
  ...namespaces.map(namespace => get(namespace, 'prototype')).filter(Boolean),
  ...samples.map(sample => getPrototypeOf(sample)!),
  getPrototypeOf(function* () {}.prototype)!,
  ...['process', 'performance'].flatMap(name => get(globalThis, name) ?? []),
])
const staticMembers = new WeakMap(namespaces.map(owner => [owner, Object.getOwnPropertyDescriptors(owner)]))
const staticMembersOf = staticMembers.get.bind(staticMembers)

/** Whether this is a class, a namespace, a prototype or a pure function of the platform that the runner may use. */
export const isBuiltIn: (value: object) => boolean = owners.has.bind(owners)

/** The first frame with a place, past native functions and the code with which Node sends a message. */
const FIRST_FRAME = /^(?!.*node:(?:internal\/child_process|v8)\b).*:\d+:\d+\)?$/m
const FOLDER = /(?:\w+:\/\/|\/)\S*\/(?=[^/]*$)/

function folderOfCaller(callee: Function): string | undefined {
  // Only some browsers have it.
  if (!captureStackTrace) return undefined
  const { prepareStackTrace, stackTraceLimit } = Error as Partial<ErrorConstructor>
  const holder = { stack: '' }
  if (prepareStackTrace) set(Error, 'prepareStackTrace', undefined)
  set(Error, 'stackTraceLimit', 8)
  captureStackTrace(holder, callee)
  const { stack } = holder
  if (prepareStackTrace) set(Error, 'prepareStackTrace', prepareStackTrace)
  set(Error, 'stackTraceLimit', stackTraceLimit)
  const frame = apply(exec, FIRST_FRAME, [stack])?.[0] ?? ''
  return apply(exec, FOLDER, [frame])?.[0]
}

const ownFolder = folderOfCaller(folderOfCaller)

function staticMemberReplacedBy(mock: Mockable, receiver: unknown): Mockable | undefined {
  const members = staticMembersOf(receiver as object) as Record<PropertyKey, PropertyDescriptor> | undefined
  if (!members) return undefined
  const keys = ownKeys(members)
  for (let index = 0; index < keys.length; index++)
    if (getOwnPropertyDescriptor(receiver as object, keys[index])?.value === mock) return members[keys[index]].value
  return undefined
}

/**
 * The built-in that a mock stands in for, if it is the runner that is calling the mock. `spied` is what a spy on a
 * built-in replaced. A method that is called without a receiver was handed over as a callback, which is a test's doing.
 */
export function builtInForRunner(mock: Mockable, receiver: unknown, spied: Mockable | undefined): Mockable | undefined {
  const isCallback = spied && receiver == null && !isBuiltIn(spied)
  const original = isCallback ? undefined : (spied ?? staticMemberReplacedBy(mock, receiver))
  return original && ownFolder && folderOfCaller(mock) === ownFolder ? original : undefined
}
