import { lastAtMost, lineStarts } from '../../evaluator/lines.js'
import type { ModuleFunction } from '../../evaluator/module-source.js'

/** What a probe stands before: a statement in a list, a statement on its own, or an expression. */
export type Site = 'listed' | 'lone' | 'expression'

/** Where a probe goes in a module's compiled code. */
export type Probe = [offset: number, site: Site]

/** None needs anything after what it stands before. */
const FORMS: Record<Site, (set: string) => string> = {
  listed: set => `${set};`,
  lone: set => `if(!(${set}));else `,
  expression: set => `!(${set})?0:`,
}

const SET = String.raw`__vi_ran(\d+)__\[(\d+)\]=1`
const PROBE = new RegExp(String.raw`if\(!\(${SET}\)\);else |!\(${SET}\)\?0:|${SET};`, 'g')

// Taken early, since a test may spy on it.
const { apply } = Reflect
const replace = RegExp.prototype[Symbol.replace]

let count = 0

/** Gives a function's text as it was compiled, and tells of each probe in it. */
export function withoutProbes(text: string, onProbe?: (code: number, probe: number) => void): string {
  const remove = (_: string, ...found: string[]): string => {
    onProbe?.(+(found[0] ?? found[2] ?? found[4]), +(found[1] ?? found[3] ?? found[5]))
    return ''
  }
  return apply(replace, PROBE, [text, remove])
}

/**
 * A module's code that sets a flag as it passes each probe. V8's own counts would tell the same, but it optimises less
 * while it takes them, and to ask for them takes milliseconds.
 */
export class ProbedCode {
  /** Tells it from the others of this worker. */
  readonly number: number = count++
  readonly flags: Uint8Array
  readonly run: ModuleFunction
  /** For each piece that was added: where it starts and ends, and where it stands in the module's own code. */
  readonly #added: [start: number, end: number, at: number][] = []
  readonly #text: string
  #lines: [probed: number[], plain: number[]] | undefined

  /** `probes` are in the order of the text. */
  constructor(
    private readonly code: string,
    probes: Probe[],
    evaluate: <T>(code: string) => T,
  ) {
    const name = `__vi_ran${this.number}__`
    let [text, from] = ['', 0]
    const add = (at: number, piece: string): void => {
      text += code.slice(from, at)
      this.#added.push([text.length, text.length + piece.length, at])
      text += piece
      from = at
    }
    add(0, `${name}=>`)
    for (const [index, [offset, site]] of probes.entries()) add(offset, FORMS[site](`${name}[${index}]=1`))
    this.#text = text + code.slice(from)
    this.flags = new Uint8Array(probes.length)
    this.run = evaluate<(flags: Uint8Array) => ModuleFunction>(this.#text)(this.flags)
  }

  /** The offset in the module's own code of one in the code that runs. */
  plainOffset(offset: number): number {
    const [, end, at] = this.#added[lastAtMost(this.#added.length, index => this.#added[index][0], offset)]
    return at + Math.max(0, offset - end)
  }

  /** The same for a position, whose line is the same in both. */
  plainPosition(line: number, column: number): { offset: number; column: number } {
    const [probed, plain] = (this.#lines ??= [lineStarts(this.#text), lineStarts(this.code)])
    const offset = this.plainOffset((probed[line - 1] ?? 0) + column)
    return { offset, column: offset - (plain[line - 1] ?? 0) }
  }
}
