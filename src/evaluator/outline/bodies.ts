import { type AnyNode, parse } from 'acorn'
import type { CompiledModule } from '../../model/module-code.js'

/** A body is four numbers: its start, its end, the index of the first body after it, and its form. */
export const CELLS = 4

/** The forms of a body. A generator's is a block too. */
export const EXPRESSION = 0
const BLOCK = 1
export const GENERATOR = 2

/** The bodies of the functions in a module's compiled code, in the order of the text. */
export type Bodies = number[]

/** The compiler's own functions come before this offset, where the second anchor starts. */
export function endOfHead({ anchors }: Pick<CompiledModule, 'anchors'>): number {
  return Number(anchors.split(',', 6)[5])
}

export function childrenOf(node: AnyNode): AnyNode[] {
  const children: AnyNode[] = []
  for (const value of Object.values(node)) {
    if (Array.isArray(value)) for (const one of value) void (one?.type && children.push(one))
    else if (value?.type) children.push(value)
  }
  return children
}

export function findBodies(compiled: Pick<CompiledModule, 'code' | 'anchors'>): Bodies {
  const head = endOfHead(compiled)
  const found: { start: number; end: number; form: number }[] = []
  const pending: AnyNode[] = [parse(compiled.code, { ecmaVersion: 'latest' })]
  for (let node; (node = pending.pop());) {
    if ('params' in node && node.start >= head) {
      const { start, end, type } = node.body
      found.push({ start, end, form: node.generator ? GENERATOR : type === 'BlockStatement' ? BLOCK : EXPRESSION })
    }
    for (const child of childrenOf(node)) pending.push(child)
  }
  found.sort((a, b) => a.start - b.start || b.end - a.end)
  const bodies = found.flatMap(({ start, end, form }) => [start, end, found.length, form])
  const open: number[] = []
  for (const [index, { start }] of found.entries()) {
    while (open.length > 0 && found[open.at(-1)!].end <= start) bodies[open.pop()! * CELLS + 2] = index
    open.push(index)
  }
  return bodies
}

/** Which bodies a test file never entered. Those inside them are not looked at. */
export interface Usage {
  /** A digit for each body that was looked at. */
  ran: string
  /** Where each unused body starts and ends. */
  holes: number[]
}

/** `isUsed` gets a body's index, that of the first body after it, and how many were asked about before. */
export function usageOf(bodies: Bodies, isUsed: (index: number, next: number, turn: number) => boolean): Usage {
  const usage: Usage = { ran: '', holes: [] }
  for (let index = 0; index * CELLS < bodies.length;) {
    const next = bodies[index * CELLS + 2]
    const used = isUsed(index, next, usage.ran.length)
    usage.ran += used ? '1' : '0'
    if (!used) usage.holes.push(bodies[index * CELLS], bodies[index * CELLS + 1])
    index = used ? index + 1 : next
  }
  return usage
}

export function withoutHoles(code: string, holes: number[]): string {
  let text = ''
  for (let at = 0; at <= holes.length; at += 2) text += `${code.slice(holes[at - 1] ?? 0, holes[at])}\0`
  return text
}

/** The same place in another version of the code, which differs only inside the holes. */
export function moveOffset(offset: number, from: number[], to: number[]): number {
  let passed = 0
  while (passed < from.length && from[passed] <= offset) passed++
  if (passed === 0) return offset
  const isInHole = passed % 2 === 1
  return to[passed - 1] + (isInHole ? 0 : offset - from[passed - 1])
}
