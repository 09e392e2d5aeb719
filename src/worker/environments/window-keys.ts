const words = (text: string): string[] => text.trim().split(/\s+/)

export const BINARY_CLASSES: string[] = words(`
  ArrayBuffer Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array Float32Array
  Float64Array
`)

/** Globals that Node has too, and where the window's must win: its objects accept only its own kinds. */
const OWN_KINDS = words(`
  Event EventTarget CustomEvent MessageEvent CloseEvent ErrorEvent DOMException Blob File FormData Performance
  Crypto Navigator navigator Storage localStorage sessionStorage WebSocket
`)
const REPLACED = new Set([...OWN_KINDS, ...BINARY_CLASSES])

/** Members that a window may inherit, hide or lack. One that it lacks is `undefined`, so that a test can assign it. */
const EXPECTED = words(`
  Window Image Audio Option NodeFilter CSS document location history navigator screen frames length name
  addEventListener removeEventListener dispatchEvent postMessage getComputedStyle matchMedia requestAnimationFrame
  cancelAnimationFrame alert confirm prompt print open close stop focus blur moveBy moveTo resizeBy resizeTo scroll
  scrollBy scrollTo innerWidth innerHeight outerWidth outerHeight pageXOffset pageYOffset screenLeft screenTop
  screenX screenY scrollLeft scrollTop scrollX scrollY
`)

/** The names by which a window refers to itself. They lead to the global object instead. */
export const SELF_KEYS: string[] = ['window', 'self', 'top', 'parent']

/** Where jsdom lists a window's interfaces. Node 20 does not list them as properties of a window that runs scripts. */
const JSDOM_INTERFACES = Symbol.for('[webidl2js] constructor registry')

/** The properties of a window that are to appear on the global object. */
export function windowKeys(global: object, window: object, additional: string[]): Set<string> {
  const interfaces = Object.keys(Reflect.get(window, JSDOM_INTERFACES) ?? {}).filter(key => key in window)
  const offered = [...Object.getOwnPropertyNames(window), ...interfaces, ...EXPECTED]
  const keys = new Set([
    ...additional,
    ...offered.filter(key => !(key in global) || (REPLACED.has(key) && key in window)),
  ])
  for (const key of SELF_KEYS) keys.delete(key)
  return keys
}
