import { encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { dirname, resolve } from 'pathe'
import type { CompiledModule } from '../model/module-code.js'
import { lastAtMost, lineStarts, type Position, positionAt } from './lines.js'

// Taken early, since a test may stub the global.
const { URL } = globalThis

// An anchor is five numbers: where a piece starts in the compiled code; its offset, line and column
// in the input; and whether it was copied, so that positions inside it count on.
const [OUTPUT, INPUT, LINE, COLUMN, COPIED, SIZE] = [0, 1, 2, 3, 4, 5]

/** A position in the file that the user wrote. */
export interface OriginalPosition extends Position {
  file: string
}

/**
 * Kept apart from the `//#` before it: source-map-support searches each file of a stack for the whole comment, and would
 * take the one in Tutti's own code for a map.
 */
export const MAP_KEY = 'sourceMappingURL'

/** A source map that a debugger can read. */
export interface DebuggerMap {
  version: 3
  sources: string[]
  names: string[]
  mappings: string
}

/** Leads from a module's compiled code back to its input and, through the plugins' map, to its source. */
export class Positions {
  readonly #anchors: number[]
  readonly #lines: number[]
  readonly #map: TraceMap | undefined

  constructor(
    private readonly file: string,
    private readonly compiled: Pick<CompiledModule, 'code' | 'anchors'>,
    map?: string,
  ) {
    this.#anchors = compiled.anchors.split(',').map(Number)
    this.#lines = lineStarts(compiled.code)
    this.#map = readMap(map)
  }

  /** Where the module's own code starts and ends, inside our wrapper. */
  get body(): [start: number, end: number] {
    return [this.#anchors[SIZE + OUTPUT], this.#anchors[this.#anchors.length - SIZE + OUTPUT]]
  }

  /** The offset in the input that an offset in the compiled code came from. */
  inputOffset(offset: number): number {
    const at = this.#anchorAt(offset)
    return this.#anchors[at + INPUT] + (this.#anchors[at + COPIED] ? offset - this.#anchors[at + OUTPUT] : 0)
  }

  original({ line, column }: Position): OriginalPosition {
    return this.originalAt((this.#lines[line - 1] ?? 0) + column)
  }

  originalAt(offset: number): OriginalPosition {
    const input = this.#inputPosition(offset)
    return this.#traced(input) ?? { file: this.file, ...input }
  }

  /** The same, but `undefined` for code that the plugins' map does not lead back from. */
  tracedAt(offset: number): OriginalPosition | undefined {
    const input = this.#inputPosition(offset)
    return this.#map ? this.#traced(input) : { file: this.file, ...input }
  }

  /** A map with a segment for each token, so that breakpoints land anywhere. */
  toDebuggerMap(): DebuggerMap {
    const sources: string[] = []
    const lines = this.#lines.map((): SourceMapSegment[] => [])
    for (const { index } of this.compiled.code.matchAll(/[\w$]+|\S/g)) {
      // The first and last pieces are our own wrapper, where no breakpoint belongs.
      const anchor = this.#anchorAt(index)
      if (anchor === 0 || anchor === this.#anchors.length - SIZE) continue
      const original = this.tracedAt(index)
      if (!original) continue
      if (!sources.includes(original.file)) sources.push(original.file)
      const { line, column } = positionAt(this.#lines, index)
      lines[line - 1].push([column, sources.indexOf(original.file), original.line - 1, original.column])
    }
    return { version: 3, sources, names: [], mappings: encode(lines) }
  }

  #anchorAt(offset: number): number {
    return SIZE * lastAtMost(this.#anchors.length / SIZE, index => this.#anchors[index * SIZE], offset)
  }

  #inputPosition(offset: number): Position {
    const at = this.#anchorAt(offset)
    const [line, column] = [this.#anchors[at + LINE], this.#anchors[at + COLUMN]]
    if (!this.#anchors[at + COPIED]) return { line, column }
    const [from, to] = [positionAt(this.#lines, this.#anchors[at + OUTPUT]), positionAt(this.#lines, offset)]
    return from.line === to.line
      ? { line, column: column + to.column - from.column }
      : { line: line + to.line - from.line, column: to.column }
  }

  #traced(input: Position): OriginalPosition | undefined {
    if (!this.#map) return undefined
    try {
      const { source, line, column } = originalPositionFor(this.#map, input)
      if (line === null) return undefined
      const namesFile = this.#map.sources.length > 1 || source?.includes('.')
      return { file: namesFile ? sourcePath(this.file, source) : this.file, line, column }
    } catch {
      return undefined
    }
  }
}

function sourcePath(file: string, source: string | null): string {
  if (!source || file.endsWith(source)) return file
  return source.startsWith('file:')
    ? decodeURIComponent(new URL(source).pathname)
    : resolve(dirname(file), source.replace(/\?.*/, ''))
}

// A damaged map must never hide the error that is being located.
function readMap(json: string | undefined): TraceMap | undefined {
  try {
    return json ? new TraceMap(json) : undefined
  } catch {
    return undefined
  }
}
