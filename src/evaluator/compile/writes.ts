import type { AnyNode } from 'acorn'
import type { Declarations } from './declarations.js'
import type { Rewriter } from './rewriter.js'
import type { Scan } from './scan.js'

/**
 * Makes each assignment to an export also store it where importers read it, with no call for a debugger to step into.
 * Returns the slots that are assigned to.
 */
export function publishWrites(
  { writes, statementStarts }: Scan,
  { slots, closings }: Declarations,
  openEnds: Set<number>,
  text: Rewriter,
): number[] {
  const reassigned = new Set<number>()
  const expressions: { node: AnyNode; stores: string }[] = []
  const loopBodies: typeof expressions = []
  for (const { node, names } of writes) {
    const exported = names.filter(name => slots.has(name))
    if (exported.length === 0) continue
    for (const name of exported) reassigned.add(slots.get(name)!)
    const stores = exported.map(name => `__vi_live__[${slots.get(name)}]=${name}`).join()
    if ('body' in node) loopBodies.push({ node: node.body as AnyNode, stores })
    else expressions.push({ node, stores })
  }

  // What is inside closes first.
  for (const { node, stores } of expressions.toReversed()) text.insert(node.end, `,${stores},__vi_value__)`)
  // The next line could continue our closing bracket, where it could not continue `n++`.
  for (const end of new Set(expressions.map(({ node }) => node.end)))
    if (openEnds.has(end) && !closings.has(end)) text.insert(end, ';')
  for (const { node } of loopBodies) text.insert(node.end, '}')

  for (const { node, stores } of loopBodies) text.insert(node.start, `{${stores};`)
  for (const { node } of expressions)
    text.insert(node.start, `${statementStarts.has(node.start) ? ';' : ''}(__vi_value__=`)
  return [...reassigned]
}
