import { type AnyNode, type CallExpression, parse } from 'acorn'
import { full } from 'acorn-walk'
import { literalText } from '../../evaluator/compile/hoist.js'

/** What a module may ask for while it runs, besides its static imports. */
export interface Requests {
  required: string[]
  /** What it may replace by a file in a `__mocks__` folder. */
  mocked: string[]
  /** Whether it loads a module whose name is worked out when it runs. */
  isComputed: boolean
}

const MOCKS = new Set(['mock', 'doMock', 'importMock'])

function calleeName({ callee }: CallExpression): string | undefined {
  const name = callee.type === 'MemberExpression' && !callee.computed ? callee.property : callee
  return name.type === 'Identifier' ? name.name : undefined
}

export function findRequests(code: string): Requests {
  const requests: Requests = { required: [], mocked: [], isComputed: false }
  // None of them can be written without one of these words.
  if (!/require|mock|import\s*[(/]|importActual/i.test(code)) return requests
  const nodes: AnyNode[] = []
  const program = parse(code, { ecmaVersion: 'latest', sourceType: 'module', allowReturnOutsideFunction: true })
  full(program, node => void nodes.push(node))
  const isRequire = requireTest(nodes)
  for (const node of nodes) {
    if (node.type === 'ImportExpression') requests.isComputed ||= literalText(node.source) === undefined
    if (node.type !== 'CallExpression') continue
    const [first] = node.arguments
    const awaited = first?.type === 'AwaitExpression' ? first.argument : first
    const text = literalText(awaited?.type === 'ImportExpression' ? awaited.source : awaited)
    const [name, requires] = [calleeName(node), isRequire(node.callee)]
    if (text === undefined) requests.isComputed ||= requires || name === 'importActual' || name === 'importMock'
    else if (requires) requests.required.push(text)
    else if (name && MOCKS.has(name)) requests.mocked.push(text)
  }
  return requests
}

/** Tells whether an expression is `require`, what `createRequire` gave, or the `resolve` of either. */
function requireTest(nodes: AnyNode[]): (node: AnyNode) => boolean {
  const [names, makers] = [new Set(['require']), new Set(['createRequire'])]
  const isRequire = (node: AnyNode): boolean => {
    if (node.type === 'Identifier') return names.has(node.name)
    if (node.type === 'CallExpression') return makers.has(calleeName(node) ?? '')
    if (node.type !== 'MemberExpression' || node.property.type !== 'Identifier') return false
    return node.property.name === 'require' || (node.property.name === 'resolve' && isRequire(node.object))
  }
  for (const node of nodes) {
    const specifiers = node.type === 'ImportDeclaration' ? node.specifiers : []
    for (const one of specifiers)
      if ('imported' in one && 'name' in one.imported && makers.has(one.imported.name)) makers.add(one.local.name)
    if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init && isRequire(node.init))
      names.add(node.id.name)
    if (node.type === 'AssignmentExpression' && node.left.type === 'Identifier' && isRequire(node.right))
      names.add(node.left.name)
  }
  return isRequire
}
