// These need no probe: a key that is missing here is audited, and one that Node has dropped is never met.
import Module from 'node:module'

type Key = string | symbol

/** Node changes these as it works, or they are put back in another way. */
const OF_PROCESS = new Set<Key>([
  '_events',
  '_eventsCount',
  '_maxListeners',
  '_exiting',
  '_handleQueue',
  '_pendingMessage',
  'moduleLoadList',
  'connected',
  'channel',
  'title',
  'debugPort',
  'ppid',
])
const OF_AGENTS = new Set<Key>(['sockets', 'freeSockets', 'requests', 'totalSocketCount'])

/** Each file gets new ones. */
const OF_MODULE = new Set<Key>(['_cache', '_pathCache'])

const { process } = globalThis
const { ownKeys, getOwnPropertyDescriptor } = Reflect
const { keyFor } = Symbol

function isPrivateSymbol(key: Key): boolean {
  return typeof key === 'symbol' && (keyFor(key) === undefined || key.description!.startsWith('nodejs.'))
}

/** A method is no state, and a table, such as that of an agent's TLS sessions, can be put back. */
function holdsState(target: object, key: Key): boolean {
  const descriptor = getOwnPropertyDescriptor(target, key)!
  const { value } = descriptor
  const isTable = key !== '_events' && !!value && Object.getPrototypeOf(value) === Object.prototype
  return 'value' in descriptor && typeof value !== 'function' && !isTable
}

function isOwnState(target: object, key: Key): boolean {
  if (isPrivateSymbol(key)) return true
  if (target === process) return OF_PROCESS.has(key)
  return OF_AGENTS.has(key) || (String(key).startsWith('_') && holdsState(target, key))
}

const never = (): boolean => false

/**
 * Tells the properties in which an object keeps its own working state, and which an audit must leave alone. Only those
 * that it has before any test sees it count, so a private key that a test adds is never among them.
 */
export function volatileKeysOf(target: object, isInstance: boolean): (key: Key) => boolean {
  if (!isInstance && target !== Module) return never
  const keys = target === Module ? OF_MODULE : new Set(ownKeys(target).filter(key => isOwnState(target, key)))
  return keys.has.bind(keys)
}
