import { replaceMember, wrap } from '../realm/intercept.js'
import { type NameLog, watchTable } from './name-log.js'
import type { Note } from './node-watch.js'

const { apply, defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect
const { process, Buffer, Error } = globalThis

/** From now on, `process.env` tells the log of the moment what is read. */
export function watchVariables(log: () => NameLog | undefined): void {
  const { env } = process
  const watched = watchTable(env, log)
  replaceMember(process, 'env', watched)
  // Packages such as `debug` search the names. Through the proxy, that would look like reading every value.
  const { keys } = Object
  const standIn = {
    keys: (target: object): string[] => (target === watched ? (log()?.list('names'), keys(env)) : keys(target)),
  }
  replaceMember(Object, 'keys', standIn.keys)
  // A proxy cannot be cloned.
  wrap(globalThis, 'structuredClone', (original, self, args) =>
    apply(original, self, args[0] === watched ? [{ ...watched }, ...args.slice(1)] : args),
  )
}

/** Gives a property another form, and returns a function that puts back what was there. */
function lend(owner: object, key: string, descriptor: PropertyDescriptor): () => void {
  const before = getOwnPropertyDescriptor(owner, key)
  defineProperty(owner, key, { configurable: true, enumerable: before?.enumerable ?? false, ...descriptor })
  return () => void (before ? defineProperty(owner, key, before) : deleteProperty(owner, key))
}

function watchOutput(name: 'stdout' | 'stderr', note: Note): () => void {
  const stream = process[name]
  const original = stream.write
  function write(this: unknown, ...args: [chunk: string | Uint8Array, ...rest: unknown[]]): boolean {
    const result = apply(original, this, args) as boolean
    const encoding = typeof args[1] === 'string' ? (args[1] as BufferEncoding) : undefined
    note(({ trace }) => trace.output.push([name, Buffer.from(args[0] as string, encoding).toString()]))
    return result
  }
  return lend(stream, 'write', { value: write, writable: true })
}

function watchInput(note: Note): () => void {
  const { get } = getOwnPropertyDescriptor(process, 'stdin')!
  const watched = (): unknown => {
    const input = apply(get!, process, []) as NodeJS.ReadStream
    // Many packages only ask whether it is a terminal.
    onEnd = () => note(({ trace }) => input.readableFlowing === null || (trace.opaque ??= 'it read standard input'))
    return input
  }
  let onEnd: (() => void) | undefined
  const restore = lend(process, 'stdin', { get: watched })
  return () => {
    onEnd?.()
    restore()
  }
}

/** Whoever takes the worker's place in making stack traces sees positions without telling. */
function watchStackTraces(onReplaced: () => void): () => void {
  const own: unknown = getOwnPropertyDescriptor(Error, 'prepareStackTrace')?.value
  let current = own
  const get = (): unknown => current
  const set = (value: unknown): void => {
    current = value
    if (value !== own) onReplaced()
  }
  const restore = lend(Error, 'prepareStackTrace', { get, set })
  return () => {
    if (getOwnPropertyDescriptor(Error, 'prepareStackTrace')?.get !== get) onReplaced()
    restore()
  }
}

/** Watches what the realm's audit would take for a test's change. Returns a function that ends this. */
export function watchForOneFile(note: Note, onStackTracesReplaced: () => void): () => void {
  const ends = [
    watchOutput('stdout', note),
    watchOutput('stderr', note),
    watchInput(note),
    watchStackTraces(onStackTracesReplaced),
  ]
  return () => {
    for (let index = 0; index < ends.length; index++) ends[index]()
  }
}
