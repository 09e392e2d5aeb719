import { parse, type Program } from 'acorn'
import type { CompiledModule } from '../../model/module-code.js'
import { ownName } from '../../model/names.js'
import { Declarations, DEFAULT_VARIABLE, type ImportBinding } from './declarations.js'
import { literalText, planHoisting } from './hoist.js'
import { Rewriter } from './rewriter.js'
import { type Reference, Scan, type Write } from './scan.js'

/** Changes whenever the same input would compile to something else. Caches put it in their keys. */
export const COMPILER_VERSION = 2

const COMMONJS_NAMES = ['require', 'module', 'exports', '__filename', '__dirname']

/** A source gets the hoisting of `vi.mock` and the variables of CommonJS. A package gets what Node gives it. */
export type ModuleRules = 'source' | 'package'

/**
 * Turns an ES module into a generator function. Its first step hands over a way to read
 * its exports and to set its imports; the next runs hoisted code, if there is any; the last runs the body.
 */
export function compileModule(source: string, file: string, rules: ModuleRules): CompiledModule {
  const program = parseModule(source, file)
  const text = new Rewriter(source)
  if (source.startsWith('#!')) text.replace(0, 2, '//')
  const declarations = new Declarations(program, source, text)
  const { bindings, slots, imports } = declarations
  const scan = new Scan(
    program,
    new Set([...bindings.keys(), ...slots.keys(), ...COMMONJS_NAMES, 'eval']),
    rules === 'source' ? viNames(declarations) : new Set(),
  )
  const hoisting = planHoisting(scan.viCalls)

  const reassigned = publishWrites(scan, slots, text)
  for (const { at, text: closing } of declarations.closings) text.insert(at, closing)
  const used = new Set<number>()
  for (const reference of scan.references) {
    const binding = bindings.get(reference.node.name)
    if (!binding) continue
    rewriteReference(reference, binding, scan, source, text)
    used.add(binding.index)
  }
  for (const { start, end } of scan.metas) text.replace(start, end, '__vi__.meta')
  for (const node of scan.dynamicImports)
    text.replace(node.start, node.start + 'import'.length, hoisting.pathImports.has(node) ? '' : '__vi__.import')

  const isFree = (name: string): boolean =>
    !bindings.has(name) && !scan.moduleScope.declares(name) && scan.references.some(({ node }) => node.name === name)
  const usesEval = isFree('eval')
  const usesCommonJs = rules === 'source' && (usesEval || COMMONJS_NAMES.some(isFree))
  const hoists = hoisting.moved.length > 0
  const parameters = [
    '__vi__',
    ...(usesCommonJs ? COMMONJS_NAMES.map(name => (scan.moduleScope.declares(name) ? `__vi_${name}__` : name)) : []),
  ]
  const head = `(${scan.topLevelAwait ? 'async ' : ''}function*(${parameters.join()}){"use strict";${prologue(declarations, [...used], reassigned.size > 0)}yield;`
  const { code, anchors } = text.finish(head, hoisting.moved, hoists ? 'yield;' : '', '\n})')

  const providesVi = (index: number): boolean =>
    !!ownName(imports[index].specifier) || [...hoisting.objects].some(name => bindings.get(name)?.index === index)
  return {
    code,
    anchors,
    imports: withCompiledOffsets(imports, anchors),
    exports: declarations.exports,
    stars: declarations.stars,
    reassigned: [...reassigned],
    beforeHoisted: hoists ? [...imports.keys()].filter(providesVi) : undefined,
    mocked: hoisting.mocked,
    dynamic: [
      ...scan.dynamicImports.flatMap(node => (hoisting.pathImports.has(node) ? [] : (literalText(node.source) ?? []))),
      ...hoisting.imported,
    ],
    topLevelAwait: scan.topLevelAwait,
    usesCommonJs,
    usesEval,
  }
}

function parseModule(source: string, file: string): Program {
  try {
    return parse(source, { ecmaVersion: 'latest', sourceType: 'module', allowReturnOutsideFunction: true })
  } catch (cause) {
    const { message, loc } = cause as SyntaxError & { loc?: { line: number; column: number } }
    if (!loc) throw cause
    const place = `${file}:${loc.line}:${loc.column + 1}`
    const error = new SyntaxError(`${message.replace(/ \(\d+:\d+\)$/, '')} at ${place}`)
    error.stack = `SyntaxError: ${error.message}\n    at ${place}`
    throw error
  }
}

function viNames({ bindings, imports }: Declarations): Set<string> {
  const names = new Set(['vi', 'vitest'])
  for (const [name, { index, imported }] of bindings) {
    if ((imported === 'vi' || imported === 'vitest') && ownName(imports[index].specifier)) names.add(name)
  }
  return names
}

const importVariable = (index: number): string => `__vi_import_${index}__`

function prologue({ slots, namesDefault }: Declarations, used: number[], reassigns: boolean): string {
  const variables = [...used.map(importVariable), ...(reassigns ? ['__vi_value__', '__vi_live__=__vi__.live'] : [])]
  const read = [...slots].map(([name, slot]) => `case ${slot}:return ${name};`).join('')
  const bind = used.map(index => `case ${index}:return ${importVariable(index)}=__vi_exports__;`).join('')
  return (
    (variables.length > 0 ? `var ${variables.join()};` : '') +
    `__vi__.link(__vi_slot__=>{switch(__vi_slot__){${read}}},(__vi_index__,__vi_exports__)=>{switch(__vi_index__){${bind}}}${namesDefault ? `,${DEFAULT_VARIABLE}` : ''});`
  )
}

function accessTo(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`
}

function rewriteReference(
  { node, parent }: Reference,
  { index, imported }: ImportBinding,
  scan: Scan,
  source: string,
  text: Rewriter,
): void {
  const value = importVariable(index) + (imported === null ? '' : accessTo(imported))
  const isCalled =
    (parent.type === 'CallExpression' && parent.callee === node) ||
    (parent.type === 'TaggedTemplateExpression' && parent.tag === node)
  if (parent.type === 'Property' && parent.shorthand) return text.replace(node.start, node.end, `${node.name}:${value}`)
  if (!isCalled) return text.replace(node.start, node.end, value)
  // V8 puts such a call at its bracket. Taking the bracket along makes a stack frame point at the name.
  const bracket = source[node.end] === '(' ? '(' : ''
  text.replace(
    node.start,
    node.end + bracket.length,
    `${scan.statementStarts.has(node.start) ? ';' : ''}(0,${value})${bracket}`,
  )
}

/**
 * Makes each assignment to an export also store it where importers read it, with no call for a debugger to step into.
 */
function publishWrites(scan: Scan, slots: Map<string, number>, text: Rewriter): Set<number> {
  const reassigned = new Set<number>()
  const stores = ({ names }: Write): string =>
    names
      .filter(name => slots.has(name))
      .map(name => {
        reassigned.add(slots.get(name)!)
        return `__vi_live__[${slots.get(name)}]=${name}`
      })
      .join()
  const wraps = scan.writes.filter(stores).map(write => {
    const { node } = write
    if ('body' in node)
      return { ...(node.body as { start: number; end: number }), open: `{${stores(write)};`, close: '}' }
    return {
      ...node,
      open: `${scan.statementStarts.has(node.start) ? ';' : ''}(__vi_value__=`,
      close: `,${stores(write)},__vi_value__)`,
    }
  })
  // What is inside closes first.
  for (const { end, close } of wraps.toReversed()) text.insert(end, close)
  for (const { start, open } of wraps) text.insert(start, open)
  return reassigned
}

function withCompiledOffsets(imports: CompiledModule['imports'], anchors: string): CompiledModule['imports'] {
  if (imports.length === 0) return imports
  const numbers = anchors.split(',')
  const outputOf = new Map<number, number>()
  for (let at = 0; at < numbers.length; at += 5) outputOf.set(Number(numbers[at + 1]), Number(numbers[at]))
  return imports.map(entry => ({ ...entry, offset: outputOf.get(entry.offset) ?? 0 }))
}
