import { getHeapStatistics } from 'node:v8'

const { setImmediate } = globalThis

const MEGABYTE = 1024 * 1024
const TOLERATED_GROWTH = 10 * MEGABYTE

/** A larger heap would take a noticeable time to collect. */
const LARGEST_TRIMMED = 128 * MEGABYTE

/**
 * V8 lets a heap grow to several times its content before it collects, and gives memory back only after seconds of
 * rest. An instance that an editor keeps all day should stay the size that it needs.
 */
export class HeapTrimmer {
  // Taken before a worker's guards watch it. Node can be built without an inspector.
  readonly #Session = process.features.inspector ? process.getBuiltinModule('node:inspector').Session : undefined
  readonly #connect = this.#Session?.prototype.connect
  #size: number | undefined

  /** Call it between runs. It collects garbage if the heap has grown since it last did. */
  async trim(): Promise<void> {
    const { total_heap_size: size } = getHeapStatistics()
    this.#size ??= size
    if (!this.#Session || size < this.#size + TOLERATED_GROWTH || size > LARGEST_TRIMMED) return
    const session = new this.#Session()
    this.#connect!.call(session)
    // Disconnecting from inside the inspector's own callback can deadlock it.
    await new Promise(resolve => session.post('HeapProfiler.collectGarbage', () => setImmediate(resolve)))
    session.disconnect()
    this.#size = getHeapStatistics().total_heap_size
  }
}
