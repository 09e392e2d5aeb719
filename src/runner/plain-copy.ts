/** Roughly the bytes that one copy may hold. */
const SIZE_LIMIT = 64 * 1024 * 1024
const DEPTH_LIMIT = 200
const VALUE_SIZE = 16
const TOO_LARGE = '[Dropped: a task may send at most 64 MB, nested at most 200 deep]'

const { toString } = Object.prototype
const { structuredClone } = globalThis

class Copier {
  private size = 0
  private readonly copies = new Map<object, unknown>()

  copy(value: unknown, depth: number): unknown {
    const size =
      VALUE_SIZE + (typeof value === 'string' ? value.length : ArrayBuffer.isView(value) ? value.byteLength : 0)
    if (this.size + size > SIZE_LIMIT || depth > DEPTH_LIMIT) return TOO_LARGE
    this.size += size
    if (typeof value === 'function') return `[Function ${value.name || 'anonymous'}]`
    if (typeof value === 'symbol') return value.toString()
    if (typeof value !== 'object' || value === null) return value
    return this.copies.get(value) ?? this.copyObject(value, depth + 1)
  }

  private copyObject(value: object, depth: number): unknown {
    if (ArrayBuffer.isView(value) || /^\[object (Date|RegExp|ArrayBuffer)]$/.test(toString.call(value)))
      return structuredClone(value)
    if (value instanceof Map)
      return this.fill(value, new Map(), value, (map, [key, item]) =>
        map.set(this.copy(key, depth), this.copy(item, depth)),
      )
    if (value instanceof Set) return this.fill(value, new Set(), value, (set, item) => set.add(this.copy(item, depth)))
    if (Array.isArray(value))
      return this.fill(value, [] as unknown[], value, (list, item) => list.push(this.copy(item, depth)))
    const keys = value instanceof Error ? ['name', 'message', 'stack', ...Object.keys(value)] : Object.keys(value)
    return this.fill(value, {}, keys, (object, key) =>
      Object.defineProperty(object, key, {
        value: this.copyProperty(value, key, depth),
        enumerable: true,
        writable: true,
        configurable: true,
      }),
    )
  }

  private copyProperty(owner: object, key: string, depth: number): unknown {
    try {
      return this.copy(Reflect.get(owner, key), depth)
    } catch (error) {
      return `[Unreadable: ${error instanceof Error ? error.message : 'it throws'}]`
    }
  }

  private fill<Target, Item>(
    source: object,
    target: Target,
    items: Iterable<Item>,
    add: (target: Target, item: Item) => unknown,
  ): Target {
    this.copies.set(source, target)
    for (const item of items) {
      const isLast = this.size + VALUE_SIZE > SIZE_LIMIT
      add(target, item)
      if (isLast) break
    }
    return target
  }
}

/**
 * A deep copy that is safe for a structured clone. What cannot be cloned, or is too large, becomes a text that says so.
 */
export function plainCopy<T>(value: T): T {
  return new Copier().copy(value, 0) as T
}
