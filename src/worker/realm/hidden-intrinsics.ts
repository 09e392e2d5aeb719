import { clearImmediate, clearTimeout, setImmediate, setTimeout } from '../clock.js'

/** One value of each built-in kind whose prototype no global names. */
export function hiddenIntrinsics(): Record<string, object> {
  const [timeout, immediate] = [setTimeout(() => {}), setImmediate(() => {})]
  clearTimeout(timeout)
  clearImmediate(immediate)
  const samples = {
    ArrayIterator: [].values(),
    MapIterator: new Map().values(),
    SetIterator: new Set().values(),
    StringIterator: ''[Symbol.iterator](),
    RegExpStringIterator: ''.matchAll(/./g),
    *GeneratorFunction() {},
    async AsyncFunction() {},
    async *AsyncGeneratorFunction() {},
    Timeout: timeout,
    Immediate: immediate,
  }
  return Object.fromEntries(
    Object.entries(samples).map(([name, sample]) => [`${name}.prototype`, Object.getPrototypeOf(sample) as object]),
  )
}
