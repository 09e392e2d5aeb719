import type { AnyNode, CallExpression, Expression, Program, Super } from 'acorn'
import { ancestor, simple } from 'acorn-walk'

/** A call of `test` or `describe`, as far as its text tells. Positions are offsets in the parsed code. */
export interface Declaration {
  type: 'test' | 'suite'
  name: string
  /** The members between the callee and the call, such as `skip` and `each`, and the options that are `true`. */
  modifiers: Set<string>
  tags: string[]
  /** Whether `name` is the name itself, and not the code that computes it. */
  isLiteral: boolean
  hasBody: boolean
  /** Where a stack trace would point. */
  position: number
  call: CallExpression
  /** The nearest suite around it. A test holds no tasks, so what is written inside one follows it. */
  parent: Declaration | undefined
}

type Kinds = Map<string, Declaration['type']>

const FLAGS = new Set(['skip', 'only', 'todo', 'fails', 'concurrent', 'sequential', 'shuffle'])
/** Members whose own call only gives the function that declares. */
const CURRIED = new Set(['each', 'for', 'skipIf', 'runIf', 'extend', 'prop'])
/** An extended `test` from another file can only be recognised by its name. */
const LIKE_A_TEST = /^test[A-Z]|Test$/

/** `test.skip.each(rows)` gives `['test', 'skip', 'each']`. */
function chainOf(node: Expression | Super): string[] | undefined {
  if (node.type === 'Identifier') return [node.name]
  if (node.type === 'CallExpression') return chainOf(node.callee)
  if (node.type === 'TaggedTemplateExpression') return chainOf(node.tag)
  if (node.type !== 'MemberExpression' || node.property.type !== 'Identifier') return undefined
  const chain = chainOf(node.object)
  return chain && [...chain, node.property.name]
}

/** The names that declare, with aliases and the results of `test.extend`. */
function findKinds(program: Program): Kinds {
  const kinds: Kinds = new Map(Object.entries({ test: 'test', it: 'test', describe: 'suite', suite: 'suite' } as const))
  simple(program, {
    ImportDeclaration({ specifiers }) {
      for (const specifier of specifiers) {
        const imported = specifier.type === 'ImportSpecifier' ? specifier.imported : undefined
        const { name } = imported?.type === 'Identifier' ? imported : specifier.local
        const kind = kinds.get(name) ?? (LIKE_A_TEST.test(name) ? 'test' : undefined)
        if (kind) kinds.set(specifier.local.name, kind)
      }
    },
    VariableDeclarator({ id, init }) {
      const chain = init && chainOf(init)
      if (id.type === 'Identifier' && chain?.at(-1) === 'extend' && kinds.has(chain[0])) kinds.set(id.name, 'test')
    },
  })
  return kinds
}

function nameOf(node: AnyNode, code: string): { name: string; isLiteral: boolean } {
  if (node.type === 'Literal') return { name: String(node.value), isLiteral: true }
  if (node.type === 'FunctionExpression' && node.id) return { name: node.id.name, isLiteral: true }
  if (node.type !== 'TemplateLiteral') return { name: code.slice(node.start, node.end), isLiteral: false }
  if (node.expressions.length > 0) return { name: code.slice(node.start + 1, node.end - 1), isLiteral: false }
  return { name: node.quasis[0].value.cooked ?? '', isLiteral: true }
}

function literalOf(node: AnyNode | null): unknown {
  if (node?.type === 'ArrayExpression') return node.elements.map(literalOf)
  return node?.type === 'Literal' ? node.value : undefined
}

function literalOptions(node: AnyNode | undefined): Record<string, unknown> {
  if (node?.type !== 'ObjectExpression') return {}
  const properties = node.properties.filter(property => property.type === 'Property')
  return Object.fromEntries(
    properties.map(({ key, value }) => [key.type === 'Identifier' ? key.name : literalOf(key), literalOf(value)]),
  )
}

function positionOf(callee: Expression | Super, isCurried: boolean): number {
  if (isCurried) return callee.end
  return callee.type === 'MemberExpression' ? callee.property.start : callee.start
}

function read(call: CallExpression, kinds: Kinds, code: string): Declaration | undefined {
  const { callee } = call
  const [first, second, third] = call.arguments
  const [head, ...members] = chainOf(callee) ?? []
  // An extended `test` has a `describe` of its own.
  const isSuiteOfTest = kinds.has(head) && (members[0] === 'describe' || members[0] === 'suite')
  const type = kinds.get(isSuiteOfTest ? members.shift()! : head)
  const isCurried = callee.type === 'CallExpression' || callee.type === 'TaggedTemplateExpression'
  if (!type || !first || !members.every(member => FLAGS.has(member) || CURRIED.has(member))) return undefined
  if (isCurried !== CURRIED.has(members.at(-1) ?? '')) return undefined
  const options = literalOptions(second)
  const hasBody = (second?.type === 'ObjectExpression' ? third : second) !== undefined
  if (!hasBody && !members.includes('todo') && LIKE_A_TEST.test(head)) return undefined
  return {
    type,
    call,
    hasBody,
    ...nameOf(first, code),
    modifiers: new Set([...members, ...[...FLAGS].filter(flag => options[flag] === true)]),
    tags: [options.tags].flat().filter(tag => typeof tag === 'string'),
    position: positionOf(callee, isCurried),
    parent: undefined,
  }
}

/** The suites and tests that a module declares, in the order of its text. */
export function findDeclarations(program: Program, code: string): Declaration[] {
  const kinds = findKinds(program)
  const byCall = new Map<AnyNode, Declaration>()
  const callers = new Map<Declaration, AnyNode[]>()
  ancestor(program, {
    CallExpression(call, _, ancestors) {
      const declaration = read(call, kinds, code)
      if (!declaration) return
      byCall.set(call, declaration)
      callers.set(declaration, ancestors.slice(0, -1))
    },
  })
  for (const [declaration, ancestors] of callers)
    declaration.parent = byCall.get(ancestors.findLast(node => byCall.get(node)?.type === 'suite')!)
  return [...byCall.values()].sort((a, b) => a.call.start - b.call.start)
}
