import { getInternalState, internalSpyOn, spies } from 'tinyspy'
import { isBuiltIn } from './built-ins.js'
import { findHost } from './host.js'
import { createMockInstance, isMockFunction } from './mock-function.js'
import { findProperty, isModule } from './properties.js'
import type { KeysOfKind, Mock, Mockable, Procedure, PropertyKeys } from './types/mock.js'

type Slot = 'value' | 'get' | 'set'
type Subject = Record<PropertyKey, unknown>

const { apply, construct } = Reflect
const restorers = new Set<() => void>()

/** Has tinyspy put a function into one slot of a property. That function passes its calls on to `target`. */
function patch(object: Subject, key: PropertyKey, slot: Slot, target: Procedure): Procedure {
  const name = key as string
  const relay = function (this: unknown, ...args: unknown[]): unknown {
    // Calls are recorded by the mock. A second record would keep their arguments alive after `mockClear`.
    forget()
    return new.target ? construct(target, args, new.target) : apply(target, this, args)
  }
  const member = { value: name, get: { getter: name }, set: { setter: name } }[slot]
  const installed = internalSpyOn(object as Record<string, Procedure>, member, relay)
  const forget = getInternalState(installed).reset
  // The library outlives the test file, and so would whatever its list holds.
  spies.delete(installed as never)
  return installed
}

/** Undoes one slot only, so that a spy on the getter and one on the setter can end in any order. */
function createRestorer(object: Subject, key: PropertyKey, slot: Slot, original: unknown): () => void {
  const own = Object.getOwnPropertyDescriptor(object, key)
  // A proxy may describe a method without giving it.
  if (own && slot === 'value' && 'value' in own) own.value ??= original
  const before = findProperty(object, key)
  const other = slot === 'get' ? 'set' : 'get'
  const restore = (): void => {
    if (!restorers.delete(restore)) return
    const current = Object.getOwnPropertyDescriptor(object, key)
    findHost()?.modules.willPatch(object, key)
    const wasAccessor = slot !== 'value' && before && !('value' in before)
    const isOtherSpiedOn = wasAccessor && current && current[other] !== before[other]
    if (isOtherSpiedOn) Reflect.defineProperty(object, key, { ...current, [slot]: before[slot] })
    else if (own) Reflect.defineProperty(object, key, own)
    else Reflect.deleteProperty(object, key)
  }
  return restore
}

function checkSubject(object: unknown, key: PropertyKey): asserts object is Subject {
  if (object == null)
    throw new Error('The vi.spyOn() function could not find an object to spy upon. The first argument must be defined.')
  if (typeof object !== 'object' && typeof object !== 'function')
    throw new Error('Vitest cannot spy on a primitive value.')
  if (!(key in object) && !findProperty(object, key))
    throw new Error(`The property "${String(key)}" is not defined on the ${typeof object}.`)
  if (isModule(object) && Object.getOwnPropertyDescriptor(object, key)?.configurable === false) {
    const reason = 'Module namespace is not configurable in ESM. Use vi.mock(path, { spy: true }) instead.'
    throw new TypeError(`Cannot spy on export "${String(key)}". ${reason}`)
  }
}

function originalOf(object: Subject, key: PropertyKey, accessor: 'get' | 'set' | undefined): unknown {
  const descriptor = findProperty(object, key)
  if (!accessor) return object[key]
  if (accessor === 'set' || (descriptor && !('value' in descriptor))) return descriptor?.[accessor]
  const value = object[key]
  return () => value
}

/** Spies on the reading of a property. */
export function spyOn<T extends object, Key extends PropertyKeys<Required<T>>>(
  object: T,
  key: Key,
  accessor: 'get',
): Mock<() => T[Key]>
/** Spies on the writing of a property. */
export function spyOn<T extends object, Key extends PropertyKeys<Required<T>>>(
  object: T,
  key: Key,
  accessor: 'set',
): Mock<(value: T[Key]) => void>
/** Replaces a method or class with a mock that calls the original until it is told otherwise. */
export function spyOn<T extends object, Key extends KeysOfKind<Required<T>, Mockable>>(
  object: T,
  key: Key,
): Required<T>[Key] extends Mockable ? Mock<Required<T>[Key]> : never
export function spyOn(object: unknown, key: PropertyKey, accessor?: 'get' | 'set'): Mock<Mockable> {
  checkSubject(object, key)
  const original = originalOf(object, key, accessor)
  if (isMockFunction(original)) return original
  if (!accessor && typeof original !== 'function')
    throw new Error(`vi.spyOn() can only spy on a function. Received ${typeof original}.`)

  findHost()?.modules.willPatch(object, key)
  const descriptor = findProperty(object, key)
  const isBehindGetter = !accessor && descriptor?.get !== undefined
  const slot = isBehindGetter ? 'get' : (accessor ?? 'value')
  const isOnBuiltIn = !accessor && (isBuiltIn(object) || (object === globalThis && isBuiltIn(original as Mockable)))
  // tinyspy would keep the original behind a getter, and itself calls built-ins.
  const isDirect = isBehindGetter || isOnBuiltIn
  const restore = createRestorer(object, key, slot, original)
  // An inherited property that is not configurable would give a copy that can never be removed.
  if (descriptor && !descriptor.configurable && !Object.hasOwn(object, key))
    Object.defineProperty(object, key, { ...descriptor, configurable: true })
  const mock: Mock<Mockable> = createMockInstance({
    originalImplementation: original as Mockable | undefined,
    name: (original as Mockable | undefined)?.name || String(key),
    resetToMockName: true,
    restore,
    isOnBuiltIn,
    wrap: isDirect ? undefined : dispatch => patch(object, key, slot, dispatch),
  })
  const content = isBehindGetter ? () => mock : mock
  if (isDirect) Object.defineProperty(object, key, { ...descriptor, configurable: true, [slot]: content })
  restorers.add(restore)
  return mock
}

/** Puts back every property that `spyOn` replaced. The mocks keep their calls and behaviour. */
export function restoreAllMocks(): void {
  for (const restore of [...restorers].reverse()) restore()
}
