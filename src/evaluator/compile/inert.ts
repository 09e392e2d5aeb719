import type { AnyNode, Pattern, Program, VariableDeclarator } from 'acorn'
import { boundIdentifiers } from './scope.js'

/** Globals that are there in every environment, and that hold no state for a module to change by reading them. */
const PLAIN_GLOBALS = new Set(
  `undefined NaN Infinity process Array BigInt Boolean Date Error Function Intl JSON Map Math Number Object Promise
  RangeError RegExp Set String Symbol TypeError WeakMap WeakSet parseFloat parseInt`.split(/\s+/),
)

/** What passes for an effect, wherever it stands outside a function. */
const EFFECTS = /^(?:Throw|Try|For|While|Do|Switch|Labeled|StaticBlock|Await|Update|ImportExpression|Meta)/
const UNEVALUATED = /^(?:Function|Arrow|ImportDeclaration|ExportAll|ExportSpecifier|Literal|TemplateElement)/

/** The parts of a node that are no expression, although they look like one. */
function isName(node: AnyNode, key: string): boolean {
  return key === 'id' || ((key === 'key' || key === 'property') && !('computed' in node && node.computed))
}

function partsOf(node: AnyNode): AnyNode[] {
  return Object.entries(node)
    .flatMap(([key, value]) => (isName(node, key) ? [] : value))
    .filter(part => typeof part?.type === 'string')
}

/** A variable that only gives a second name to something, which may be anybody's. */
function isAlias({ id, init }: VariableDeclarator): boolean {
  return id.type !== 'Identifier' || /^(?:Identifier|Member|Chain|Logical|Conditional)/.test(init?.type ?? '')
}

/** The names that the top level declares, each with whether its value is the module's own. */
function declaredNames(program: Program): Map<string, boolean> {
  const names = new Map<string, boolean>()
  const declare = (pattern: Pattern | null, isOwnValue: boolean): void => {
    for (const { name } of boundIdentifiers(pattern)) names.set(name, isOwnValue)
  }
  for (const statement of program.body) {
    const node = 'declaration' in statement ? statement.declaration : statement
    if (node?.type === 'ImportDeclaration') for (const { local } of node.specifiers) declare(local, false)
    if (node?.type === 'VariableDeclaration') for (const one of node.declarations) declare(one.id, !isAlias(one))
    if (node?.type === 'FunctionDeclaration' || node?.type === 'ClassDeclaration') declare(node.id, true)
  }
  return names
}

function isOwn(target: AnyNode, declared: Map<string, boolean>): boolean {
  while (target.type === 'MemberExpression') target = target.object
  return target.type === 'Identifier' && declared.get(target.name) === true
}

/** Whether a statement of this expression would be there for more than its assignments. */
function isDoneForEffect(expression: AnyNode): boolean {
  const pending = [expression]
  for (const node of pending) {
    if (node.type === 'ConditionalExpression') pending.push(node.consequent, node.alternate)
    else if (node.type === 'LogicalExpression') pending.push(node.right)
    else if (node.type === 'UnaryExpression' && node.operator === 'void') pending.push(node.argument)
    else if (node.type !== 'AssignmentExpression' && node.type !== 'Literal') return true
  }
  return false
}

/**
 * Whether a module's top level only makes values of its own. It may call what it imports for their results, so this
 * proves nothing. It catches the packages that claim to have no side effects, and plainly have some.
 */
export function looksInert(program: Program): boolean {
  const declared = declaredNames(program)
  const pending: AnyNode[] = [...program.body]
  for (const node of pending) {
    if (EFFECTS.test(node.type)) return false
    if (node.type === 'Identifier' && !declared.has(node.name) && !PLAIN_GLOBALS.has(node.name)) return false
    if (node.type === 'ExpressionStatement' && isDoneForEffect(node.expression)) return false
    if (node.type === 'AssignmentExpression' && !isOwn(node.left, declared)) return false
    if (node.type === 'UnaryExpression' && node.operator === 'delete') return false
    if (!UNEVALUATED.test(node.type)) for (const part of partsOf(node)) pending.push(part)
  }
  return true
}
