import type { AnyNode, ImportExpression } from 'acorn'
import type { NestedHoist } from '../../model/module-code.js'
import type { MovedRange } from './rewriter.js'
import type { ViCall } from './scan.js'

/** What the calls of `vi` in a module ask of the compiler. */
export interface Hoisting {
  /** The code that runs before the imports, in order, and what takes its place. */
  moved: MovedRange[]
  /** The names under which that code uses `vi`. */
  objects: Set<string>
  /** Each `import('…')` that only names a path, as in `vi.mock(import('./a'))`. */
  pathImports: Set<ImportExpression>
  mocked: string[]
  imported: string[]
  nested: NestedHoist[]
}

const TAKES_PATH = new Set(['mock', 'unmock', 'doMock', 'doUnmock'])
const HOISTED = new Set(['mock', 'unmock', 'hoisted'])

export function planHoisting(calls: ViCall[]): Hoisting {
  const plan: Hoisting = { moved: [], objects: new Set(), pathImports: new Set(), mocked: [], imported: [], nested: [] }
  for (const call of calls) {
    const [first, second] = call.node.arguments
    const awaited = first?.type === 'AwaitExpression' ? first.argument : first
    if (TAKES_PATH.has(call.method) && awaited?.type === 'ImportExpression') plan.pathImports.add(awaited)

    const path = literalText(awaited?.type === 'ImportExpression' ? awaited.source : awaited)
    const replaces = call.method === 'mock' && !!second && 'params' in second && second.params.length === 0
    if (path !== undefined && replaces) plan.mocked.push(path)
    if (path !== undefined && call.method.startsWith('import')) plan.imported.push(path)

    if (!HOISTED.has(call.method)) continue
    if (!isAtTopLevel(call)) plan.nested.push({ method: call.method, path, offset: call.node.start })
    const range = rangeToMove(call)
    // A call inside code that moves already goes along with it.
    const last = plan.moved.at(-1)
    if (!range || (last && last.start <= range.start && range.end <= last.end)) continue
    plan.moved.push(range)
    plan.objects.add(call.object)
  }
  return plan
}

/** The text of a string that is written out. */
export function literalText(node: AnyNode | undefined): string | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined
  return node?.type === 'TemplateLiteral' && node.expressions.length === 0
    ? (node.quasis[0].value.cooked ?? undefined)
    : undefined
}

const WHOLE_STATEMENT = /^(?:AwaitExpression|ExpressionStatement|VariableDecla(?:rator|ration)|ExportNamedDeclaration)$/

/** The block of in-source tests counts as the top level. */
function isAtTopLevel({ ancestors }: ViCall): boolean {
  const around = ancestors.filter(({ type }) => type !== 'Program' && !WHOLE_STATEMENT.test(type))
  return around.length === 0 || around.some(node => node.type === 'IfStatement' && isInSourceGuard(node.test))
}

function isInSourceGuard(test: AnyNode): boolean {
  if (test.type !== 'MemberExpression' || test.object.type !== 'MetaProperty') return false
  return test.property.type === 'Identifier' && test.property.name === 'vitest'
}

function rangeToMove({ node, method, ancestors }: ViCall): MovedRange | undefined {
  const parent = ancestors.find(({ type }) => type !== 'AwaitExpression')!
  if (parent.type === 'ExpressionStatement') return { start: parent.start, end: parent.end, leave: ';' }
  if (method !== 'hoisted') return { start: node.start, end: node.end, leave: 'undefined' }
  const declaration = ancestors.find(({ type }) => type === 'VariableDeclaration' || /Function|Statement$/.test(type))
  return declaration?.type === 'VariableDeclaration'
    ? { start: declaration.start, end: declaration.end, leave: ';' }
    : undefined
}
