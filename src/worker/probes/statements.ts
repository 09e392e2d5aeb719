import { type AnyNode, parse } from 'acorn'
import { childrenOf, endOfHead } from '../../evaluator/outline/bodies.js'
import type { Positions } from '../../evaluator/positions.js'
import type { CompiledModule } from '../../model/module-code.js'
import { remember } from '../../model/remember.js'
import type { Probe, Site } from './probed-code.js'

/** A statement, or the body of a function. */
export interface Statement {
  probe: Probe
  start: number
  end: number
  /** A body in braces, which stands for no line that a statement starts on. */
  isBlock: boolean
  /** Whether it is in no function, and so runs when its module is imported. */
  isOnImport: boolean
}

const LISTS = new Set(['BlockStatement', 'StaticBlock', 'SwitchCase'])
const UNCOUNTED = new Set(['BlockStatement', 'EmptyStatement', 'FunctionDeclaration', 'ClassDeclaration'])

/** Its map leads to whatever line came before it. */
const ISTANBUL_COUNTER = /^cov_\w+\(\)(?:\.[sfb](?:\[\d+\])+\+\+)?;$/

function siteOf(node: AnyNode, parent: AnyNode): Site | undefined {
  if (!/(?:Statement|Declaration)$/.test(node.type) || UNCOUNTED.has(node.type) || 'directive' in node) return undefined
  if (LISTS.has(parent.type)) return 'listed'
  const isHead = node.type === 'VariableDeclaration' && !('body' in parent && parent.body === node) && 'body' in parent
  // A label has to stay on its loop.
  return isHead || parent.type === 'LabeledStatement' ? undefined : 'lone'
}

/** In the order of the text. */
export function findStatements(compiled: CompiledModule): Statement[] {
  const head = endOfHead(compiled)
  const found: Statement[] = []
  const pending: [node: AnyNode, depth: number][] = [[parse(compiled.code, { ecmaVersion: 'latest' }), 0]]
  for (let next; (next = pending.pop());) {
    const [parent, outer] = next
    const depth = 'params' in parent ? outer + 1 : outer
    for (const node of childrenOf(parent)) {
      pending.push([node, depth])
      const { start, end } = node
      const isBody = 'params' in parent && node === parent.body
      const isBlock = node.type === 'BlockStatement'
      const site = isBody ? (isBlock ? 'listed' : 'expression') : siteOf(node, parent)
      const isOurs = start < head || (depth === 1 && compiled.code.startsWith('yield;', start))
      const isCounter = !isBlock && ISTANBUL_COUNTER.test(compiled.code.slice(start, Math.min(end, start + 60)))
      if (site && !isOurs && !isCounter)
        found.push({ probe: [isBlock ? start + 1 : start, site], start, end, isBlock, isOnImport: depth === 1 })
    }
  }
  return found.sort((a, b) => a.probe[0] - b.probe[0] || a.start - b.start)
}

/** The lines of the user's files that each statement stands for: the one that it starts on, and those that only it spans. */
export function linesOf(statements: Statement[], positions: Positions): { file: string; lines: number[] }[] {
  const owners = new Map<string, Map<number, { indexes: number[]; isStart: boolean }>>()
  const places = statements.map(({ start, end, isBlock }, index) => {
    const [first, last] = [positions.tracedAt(start), positions.tracedAt(end - 1)]
    if (!first) return { file: '', lines: [] as number[] }
    const byLine = remember(owners, first.file, () => new Map())
    for (let line = first.line; line === first.line || (last?.file === first.file && line <= last.line); line++) {
      const [owner, isStart] = [byLine.get(line), line === first.line && !isBlock]
      if (!owner?.isStart) byLine.set(line, { indexes: [index], isStart })
      else if (isStart) owner.indexes.push(index)
    }
    return { file: first.file, lines: [] as number[] }
  })
  for (const byLine of owners.values())
    for (const [line, { indexes }] of byLine) for (const index of indexes) places[index].lines.push(line)
  return places
}
