import type { Comparison } from './comparison.js'
import { isA } from './kinds.js'

/** Listing the keys of a longer typed array, to find those that are no indexes, would take too long. */
const LONGEST_WITH_PROPERTIES = 100_000

export function isIterable(value: object): value is Iterable<unknown> {
  return !Array.isArray(value) && typeof (value as Partial<Iterable<unknown>>)[Symbol.iterator] === 'function'
}

export function isImmutable(value: object, kind: string): boolean {
  return Boolean(Reflect.get(value, `@@__IMMUTABLE_${kind}__@@`))
}

/** Which kind of collection without an order a value is, if any. */
export function unorderedKind(value: object): 'Set' | 'Map' | undefined {
  if (isA('Set', value) || (isImmutable(value, 'SET') && !isImmutable(value, 'ORDERED'))) return 'Set'
  return isA('Map', value) || (isImmutable(value, 'KEYED') && !isImmutable(value, 'ORDERED')) ? 'Map' : undefined
}

/** Compares what two iterables hold: sets and maps in any order, and others in sequence. */
export function sameContents(a: Iterable<unknown>, b: Iterable<unknown>, comparison: Comparison): boolean {
  if (Reflect.get(a, 'size') !== Reflect.get(b, 'size')) return false
  const kind = unorderedKind(a)
  return kind ? sameMembers(a as Keyed, b as Keyed, kind, comparison) : sameSequence(a, b, comparison)
}

type Keyed = Iterable<unknown> & Pick<Map<unknown, unknown>, 'has' | 'get'>

/** Whether each item of `a` is in `b`. The search starts after the last find, so the same order costs linear time. */
function sameMembers(a: Keyed, b: Keyed, kind: 'Set' | 'Map', comparison: Comparison): boolean {
  const keyOf = (item: unknown): unknown => (kind === 'Set' ? item : (item as unknown[])[0])
  const isIn = (item: unknown): boolean =>
    b.has(keyOf(item)) && (kind === 'Set' || comparison.test((item as unknown[])[1], b.get(keyOf(item))))
  const found = new Set<unknown>()
  let candidates: unknown[] | undefined
  let next = 0
  let isOneToOne = true
  for (const item of a) {
    if (isIn(item)) continue
    candidates ??= [...b]
    let tries = candidates.length
    while (tries > 0 && !comparison.test(item, candidates[next++ % candidates.length])) {
      comparison.spend()
      tries--
    }
    if (tries === 0) return false
    const partner = keyOf(candidates[(next - 1) % candidates.length])
    if (found.has(partner) || a.has(partner)) isOneToOne = false
    found.add(partner)
  }
  const reason = 'it lets one item of a set or map stand for several'
  return isOneToOne || comparison.lookCloser(reason, close => canBePaired([...a], candidates!, close))
}

/** Whether each item can have a partner of its own. An item that finds none asks others to move. */
function canBePaired(items: unknown[], partners: unknown[], comparison: Comparison): boolean {
  const holders = new Map<number, number>()
  const place = (item: number, asked: Set<number>): boolean => {
    const fits = (partner: number): boolean => {
      comparison.spend()
      return !asked.has(partner) && comparison.test(items[item], partners[partner])
    }
    const frees = (partner: number): boolean => fits(partner) && place(holders.get(partner)!, asked.add(partner))
    const indexes = [...partners.keys()]
    const partner = indexes.find(one => !holders.has(one) && fits(one)) ?? [...holders.keys()].find(frees)
    if (partner !== undefined) holders.set(partner, item)
    return partner !== undefined
  }
  return items.every((_item, index) => place(index, new Set()))
}

function sameSequence(a: Iterable<unknown>, b: Iterable<unknown>, comparison: Comparison): boolean {
  const others = b[Symbol.iterator]()
  for (const item of a) {
    comparison.spend()
    const other = others.next()
    if (other.done || !comparison.test(item, other.value)) return false
  }
  return Boolean(others.next().done)
}

export function sameItems(a: ArrayLike<unknown>, b: ArrayLike<unknown>, isSame = Object.is): boolean {
  if (a.length !== b.length) return false
  for (let index = 0; index < a.length; index++) if (!isSame(a[index], b[index])) return false
  return true
}

export function sameTypedArrays(a: Uint8Array, b: Uint8Array, comparison: Comparison): boolean {
  if (!sameItems(a, b, comparison.hasCustomTesters ? (x, y) => comparison.test(x, y) : Object.is)) return false
  const namesOf = (array: object): string[] => Object.keys(array).slice(a.length)
  return a.length > LONGEST_WITH_PROPERTIES || comparison.requireProperties(a, b, namesOf)
}

/** The bytes of a buffer or a data view. */
export function bytesOf(value: object): Uint8Array | undefined {
  if (isA('ArrayBuffer', value) || isA('SharedArrayBuffer', value)) return new Uint8Array(value as ArrayBuffer)
  if (!isA('DataView', value)) return undefined
  const { buffer, byteOffset, byteLength } = value as DataView
  return new Uint8Array(buffer, byteOffset, byteLength)
}
