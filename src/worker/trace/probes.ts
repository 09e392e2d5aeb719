import { lastAtMost, lineStarts } from '../../evaluator/lines.js'
import { type Bodies, CELLS } from '../../evaluator/outline/bodies.js'

const PROBE = /!\(__vi_ran(\d+)__\[(\d+)\]=1\)\?0:|__vi_ran(\d+)__\[(\d+)\]=1;/g

// Taken early, since a test may spy on it.
const { apply } = Reflect
const replace = RegExp.prototype[Symbol.replace]

/** Gives a function's text as it was compiled, and tells of each probe in it. */
export function withoutProbes(text: string, onProbe: (module: number, body: number) => void): string {
  const remove = (_: string, ...found: string[]): string => {
    onProbe(+(found[0] ?? found[2]), +(found[1] ?? found[3]))
    return ''
  }
  return apply(replace, PROBE, [text, remove])
}

/**
 * A module's code in which each function sets a flag as its body begins. V8's own counts would tell the same, but it
 * optimises nothing while it takes them.
 */
export class ProbedCode {
  /** An expression for a function that takes the flags, and gives what the module's code gives. */
  readonly text: string
  readonly flags: Uint8Array
  /** For each piece that was added: where it starts and ends in `text`, and where it stands in the module's code. */
  readonly #added: [start: number, end: number, at: number][] = []
  #lines: [probed: number[], plain: number[]] | undefined

  /** `number` tells the modules of a worker apart. */
  constructor(
    private readonly code: string,
    bodies: Bodies,
    number: number,
  ) {
    const name = `__vi_ran${number}__`
    let [text, from] = ['', 0]
    const add = (at: number, piece: string): void => {
      text += code.slice(from, at)
      this.#added.push([text.length, text.length + piece.length, at])
      text += piece
      from = at
    }
    add(0, `${name}=>`)
    this.flags = new Uint8Array(bodies.length / CELLS)
    for (let index = 0; index < this.flags.length; index++) {
      const start = bodies[index * CELLS]
      const flag = `${name}[${index}]=1`
      const isBlock = bodies[index * CELLS + 3] === 1
      add(isBlock ? start + 1 : start, isBlock ? `${flag};` : `!(${flag})?0:`)
    }
    this.text = text + code.slice(from)
  }

  /** The offset in the module's code of one in `text`. */
  plainOffset(offset: number): number {
    const [, end, at] = this.#added[lastAtMost(this.#added.length, index => this.#added[index][0], offset)]
    return at + Math.max(0, offset - end)
  }

  /** The same for a position, whose line is the same in both. */
  plainPosition(line: number, column: number): { offset: number; column: number } {
    const [probed, plain] = (this.#lines ??= [lineStarts(this.text), lineStarts(this.code)])
    const offset = this.plainOffset((probed[line - 1] ?? 0) + column)
    return { offset, column: offset - (plain[line - 1] ?? 0) }
  }
}
