import { remember } from '../../model/remember.js'

/** What the instances of a class may hold besides their properties, and how they show it. */
export interface ClassProfile {
  /** Whether the language or the platform provides it, or a class that it extends. */
  isBuiltIn: boolean
  hasPrivateFields: boolean
  /** Every getter. */
  getters: string[]
  /** The getters that can be called unnoticed: built-in ones, and those that call nothing and assign nothing. */
  quietGetters: string[]
  /** The methods by which it converts an instance to plain data. */
  converters: string[]
}

const CONVERTERS = ['toJSON', 'toString', 'valueOf', 'resolvedOptions', 'deref']

// These tell when an object was made, so they differ between two that are meant to be equal.
const CLOCKS = new Set(['timeStamp', 'lastModified', 'lastModifiedDate'])

const PRIVATE_FIELD = /\bthis\.#[\w$]+(?![\w$(])/
const CALL_OR_ASSIGNMENT = /\{[^]*(?:[(`]|\+\+|--|(?<![=!<>])=(?!=))/

const { toString: textOf } = Function.prototype

let profiles = new WeakMap<object, ClassProfile>()

/** A test file may have changed a class that outlives it. */
export function forgetProfiles(): void {
  profiles = new WeakMap()
}

export function profileOf(prototype: object): ClassProfile {
  return remember(profiles, prototype, () => describe(prototype))
}

function describe(first: object): ClassProfile {
  const profile: ClassProfile = {
    isBuiltIn: false,
    hasPrivateFields: false,
    getters: [],
    quietGetters: [],
    converters: [],
  }
  const overridden = new Set<string>()
  // The last one is `Object.prototype`, of whichever realm.
  for (let owner = first; Object.getPrototypeOf(owner); owner = Object.getPrototypeOf(owner)) {
    const members = Object.getOwnPropertyDescriptors(owner)
    const { value: constructor } = Object.getOwnPropertyDescriptor(owner, 'constructor') ?? {}
    const text = typeof constructor === 'function' ? textOf.call(constructor) : ''
    const isBuiltIn = text.endsWith('{ [native code] }') || (!!text && isGlobalClass(constructor, owner))
    profile.isBuiltIn ||= isBuiltIn
    profile.hasPrivateFields ||= !isBuiltIn && PRIVATE_FIELD.test(text)
    for (const [name, { get, value }] of Object.entries(members)) {
      if (overridden.has(name) || CLOCKS.has(name)) continue
      overridden.add(name)
      if (typeof value === 'function' && CONVERTERS.includes(name)) profile.converters.push(name)
      if (get) profile.getters.push(name)
      if (get && (isBuiltIn || !CALL_OR_ASSIGNMENT.test(textOf.call(get)))) profile.quietGetters.push(name)
    }
  }
  return profile
}

/** Node writes most classes of the web in JavaScript, and DOM libraries write all of them. */
function isGlobalClass(constructor: { name: string }, prototype: object): boolean {
  return Object.hasOwn(prototype, Symbol.toStringTag) && Reflect.get(globalThis, constructor.name) === constructor
}
