import { clearImmediate, clearTimeout, setImmediate, setTimeout } from '../clock.js'

const { getPrototypeOf } = Object

/** What Node 22 adds to iterators. */
interface IteratorHelpers {
  drop?: (count: number) => object
  constructor: { from?: (iterator: object) => object }
}

function sampleCallSite(): object {
  const { prepareStackTrace } = Error
  Error.prepareStackTrace = (_, [site]) => site
  try {
    return new Error('sample').stack as unknown as object
  } finally {
    Error.prepareStackTrace = prepareStackTrace
  }
}

/** The prototypes of the built-in kinds that no global names. */
export function hiddenIntrinsics(): Record<string, object> {
  const [timeout, immediate] = [setTimeout(() => {}), setImmediate(() => {})]
  clearTimeout(timeout)
  clearImmediate(immediate)
  const iterator = [].values() as IteratorHelpers
  const samples = {
    ArrayIterator: iterator,
    MapIterator: new Map().values(),
    SetIterator: new Set().values(),
    StringIterator: ''[Symbol.iterator](),
    RegExpStringIterator: ''.matchAll(/./g),
    IteratorHelper: iterator.drop?.(0),
    WrapForValidIterator: iterator.constructor.from?.({ next() {} }),
    URLSearchParamsIterator: new URLSearchParams().keys(),
    *GeneratorFunction() {},
    async AsyncFunction() {},
    async *AsyncGeneratorFunction() {},
    CallSite: sampleCallSite(),
    Timeout: timeout,
    Immediate: immediate,
  }
  const found = Object.entries(samples).filter(([, sample]) => typeof sample !== 'string' && sample)
  const prototypes = found.map(([name, sample]) => [`${name}.prototype`, getPrototypeOf(sample) as object])
  // Some versions of Node have loaded these classes by now.
  for (const name of Object.keys(ITERATORS)) {
    const kind = Object.getOwnPropertyDescriptor(globalThis, name)?.value as object | undefined
    if (kind) prototypes.push([`the iterators of ${name}`, iteratorPrototypeOf(name, kind)!])
  }
  return Object.fromEntries(prototypes)
}

/** An iterator of each class that Node loads on first use. */
const ITERATORS: Record<string, ((kind: any) => object) | undefined> = {
  Headers: Headers => new Headers().keys(),
  FormData: FormData => new FormData().keys(),
  ReadableStream: ReadableStream => new ReadableStream().values(),
}
const iteratorPrototypes = new WeakMap<object, object>()

/** The prototype of a class's iterators, if no property leads to it. */
export function iteratorPrototypeOf(name: string, kind: object): object | undefined {
  if (!Object.hasOwn(ITERATORS, name)) return undefined
  if (!iteratorPrototypes.has(kind)) iteratorPrototypes.set(kind, getPrototypeOf(ITERATORS[name]!(kind)))
  return iteratorPrototypes.get(kind)
}
