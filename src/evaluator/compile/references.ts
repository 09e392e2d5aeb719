import type { AnyNode } from 'acorn'
import type { ModuleRules } from './compile-module.js'
import type { ImportBinding } from './declarations.js'
import type { Rewriter } from './rewriter.js'
import type { Place, Reference, Scan } from './scan.js'

/** The variable that holds the exports of an import. */
export const importVariable = (index: number): string => `__vi_import_${index}__`

/** The expression for an imported name. A package that takes a namespace as a whole gets one with Node's rules. */
export function importedValue({ index, imported }: ImportBinding, rules: ModuleRules): string {
  if (imported === null) return rules === 'package' ? `__vi__.namespaces[${index}]` : importVariable(index)
  return (
    importVariable(index) + (/^[A-Za-z_$][\w$]*$/.test(imported) ? `.${imported}` : `[${JSON.stringify(imported)}]`)
  )
}

function isWrittenOrDeleted({ node, parent }: Place): boolean {
  const outer = parent!.node
  switch (outer.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return outer.left === node
    case 'UpdateExpression':
    case 'ArrayPattern':
    case 'RestElement':
      return true
    case 'UnaryExpression':
      return outer.operator === 'delete'
    case 'ChainExpression':
      return isWrittenOrDeleted(parent!)
    case 'Property':
      return parent!.parent!.node.type === 'ObjectPattern'
    default:
      return false
  }
}

function isShorthand({ node, parent }: Reference): boolean {
  const holder: AnyNode = parent.node.type === 'AssignmentPattern' ? parent.parent!.node : parent.node
  return holder.type === 'Property' && holder.shorthand && holder.start === node.start
}

export function isCalled({ node, parent: { node: outer } }: Reference): boolean {
  if (outer.type === 'TaggedTemplateExpression') return outer.tag === node
  return outer.type === 'CallExpression' && outer.callee === node
}

/** Makes a use of an imported name read the exports of its module. */
export function rewriteReference(
  reference: Reference,
  binding: ImportBinding,
  rules: ModuleRules,
  { statementStarts }: Scan,
  text: Rewriter,
): void {
  const { node, parent } = reference
  // Reading `namespace.name` needs none of a namespace's rules, and is much faster without them.
  const readsMember = parent.node.type === 'MemberExpression' && parent.node.object === node
  const isPlain = binding.imported === null && readsMember && !isWrittenOrDeleted(parent)
  const value = isPlain ? importVariable(binding.index) : importedValue(binding, rules)
  if (isShorthand(reference)) {
    const key = node.name === '__proto__' && !isWrittenOrDeleted(reference) ? '["__proto__"]' : node.name
    return text.replace(node.start, node.end, `${key}:${value}`)
  }
  if (!isCalled(reference)) return text.replace(node.start, node.end, value)
  // V8 puts such a call at its bracket. Taking the bracket along makes a stack frame point at the name.
  const bracket = text.input[node.end] === '(' ? '(' : ''
  const separator = statementStarts.has(node.start) ? ';' : ''
  text.replace(node.start, node.end + bracket.length, `${separator}(0,${value})${bracket}`)
}
