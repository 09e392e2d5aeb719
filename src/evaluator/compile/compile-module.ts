import type { CompiledModule } from '../../model/module-code.js'
import { ownName } from '../../model/names.js'
import { Declarations, DEFAULT_VARIABLE } from './declarations.js'
import { literalText, planHoisting } from './hoist.js'
import { looksInert } from './inert.js'
import { parseModule } from './parse.js'
import { importedValue, importVariable, isCalled, rewriteReference } from './references.js'
import { Rewriter } from './rewriter.js'
import { Scan } from './scan.js'
import { publishWrites } from './writes.js'

/** Changes whenever the same input would compile to something else. Caches put it in their keys. */
export const COMPILER_VERSION = 7

const COMMONJS_NAMES = ['require', 'module', 'exports', '__filename', '__dirname']

/** A source gets the hoisting of `vi.mock` and the variables of CommonJS. A package gets what Node gives it. */
export type ModuleRules = 'source' | 'package'

/**
 * Turns an ES module into a generator function. Its first step hands over a way to read
 * its exports and to set its imports; the next runs hoisted code, if there is any; the last runs the body.
 */
export function compileModule(
  input: string,
  file: string,
  rules: ModuleRules,
  { withoutCommonJs }: Pick<CompiledModule, 'withoutCommonJs'> = {},
): CompiledModule {
  const source = input.replace(/^\uFEFF?#!/, hashbang => '//'.padStart(hashbang.length))
  const isSource = rules === 'source'
  const parsed = parseModule(source, file, isSource)
  const text = new Rewriter(source, !isSource)
  const declarations = new Declarations(parsed, text)
  const { bindings, slots, imports } = declarations
  const watched = new Set([...bindings.keys(), ...slots.keys(), ...(isSource ? COMMONJS_NAMES : ['arguments']), 'eval'])
  const scan = new Scan(parsed.program, watched, isSource ? viNames(declarations) : new Set())
  const hoisting = planHoisting(scan.viCalls)

  const reassigned = publishWrites(scan, declarations, parsed.openEnds, text)
  for (const [at, closing] of declarations.closings) text.replaceDeclaration(at, at, closing)
  const used = rewriteReferences(scan, declarations, rules, text)
  for (const { start, end } of scan.metas) text.replace(start, end, '__vi__.meta')
  for (const node of scan.dynamicImports)
    text.replace(node.start, node.start + 'import'.length, hoisting.pathImports.has(node) ? '' : '__vi__.import')
  for (const at of scan.negatedDecrements) if (source.startsWith('<!--', at - 1)) text.insert(at, ' ')

  const isDeclared = (name: string): boolean => bindings.has(name) || scan.moduleScope.declares(name)
  const isFree = (name: string): boolean => !isDeclared(name) && scan.references.some(({ node }) => node.name === name)
  const usesEval = scan.references.some(reference => reference.node.name === 'eval' && isCalled(reference))
  const usesCommonJs = isSource && !withoutCommonJs && (usesEval || COMMONJS_NAMES.some(isFree))
  const commonJsNames = COMMONJS_NAMES.map(name => (scan.moduleScope.declares(name) ? `__vi_${name}__` : name))
  const [head, tail] = wrapper(declarations, {
    used,
    parameters: usesCommonJs ? commonJsNames : [],
    awaits: scan.topLevelAwait,
    reassigns: reassigned.length > 0,
    revealsImports: !isSource && usesEval && bindings.size > 0,
  })
  const hoists = hoisting.moved.length > 0
  const { code, anchors } = text.finish(head, hoisting.moved, hoists ? 'yield;' : '', tail)

  const viImports = new Set([...hoisting.objects].map(name => bindings.get(name)?.index))
  const providesVi = (index: number): boolean => viImports.has(index) || !!ownName(imports[index].specifier)
  const dynamicImports = scan.dynamicImports.filter(node => !hoisting.pathImports.has(node))
  return {
    code,
    anchors,
    imports: withCompiledOffsets(imports, anchors),
    exports: declarations.exports,
    stars: declarations.stars,
    reassigned,
    beforeHoisted: hoists ? [...imports.keys()].filter(providesVi) : undefined,
    nestedHoists: hoisting.nested.length > 0 ? hoisting.nested : undefined,
    mocked: hoisting.mocked,
    dynamic: [...dynamicImports.flatMap(node => literalText(node.source) ?? []), ...hoisting.imported],
    topLevelAwait: scan.topLevelAwait,
    usesCommonJs,
    withoutCommonJs,
    usesEval,
    hasStrictNamespaces: !isSource,
    looksInert: !isSource && looksInert(parsed.program),
  }
}

function viNames({ bindings, imports }: Declarations): Set<string> {
  const names = new Set(['vi', 'vitest'])
  for (const [name, { index, imported }] of bindings) {
    if ((imported === 'vi' || imported === 'vitest') && ownName(imports[index].specifier)) names.add(name)
  }
  return names
}

/** Returns the indexes of the imports that the code reads. */
function rewriteReferences(scan: Scan, { bindings }: Declarations, rules: ModuleRules, text: Rewriter): number[] {
  const used = new Set<number>()
  for (const reference of scan.references) {
    const { name, start, end } = reference.node
    const binding = bindings.get(name)
    // A module has no `arguments`, but the function that it becomes has.
    if (name === 'arguments' && reference.parent.node.type !== 'Property') text.replace(start, end, '__vi_arguments__')
    if (!binding) continue
    rewriteReference(reference, binding, rules, scan, text)
    used.add(binding.index)
  }
  // In an order that no edit inside a function changes.
  return [...used].sort((a, b) => a - b)
}

interface WrapperNeeds {
  /** The imports that the code reads. */
  used: number[]
  parameters: string[]
  awaits: boolean
  reassigns: boolean
  /** Whether the text that `eval` runs, which nobody compiles, has to find the imports by their names. */
  revealsImports: boolean
}

function wrapper({ slots, bindings, imports, namesDefault }: Declarations, needs: WrapperNeeds): [string, string] {
  const used = needs.revealsImports ? [...imports.keys()] : needs.used
  const variables = [
    ...used.map(importVariable),
    ...(needs.reassigns ? ['__vi_value__', '__vi_live__=__vi__.live'] : []),
  ]
  const reads = [...slots].map(([name, slot]) => `case ${slot}:return ${name};`).join('')
  const binds = used.map(index => `case ${index}:return ${importVariable(index)}=__vi_exports__;`).join('')
  const linked = [
    `__vi_slot__=>{switch(__vi_slot__){${reads}}}`,
    `(__vi_index__,__vi_exports__)=>{switch(__vi_index__){${binds}}}`,
    ...(namesDefault ? [DEFAULT_VARIABLE] : []),
  ]
  const declared = variables.length > 0 ? `var ${variables.join()};` : ''
  const prologue = `"use strict";${declared}__vi__.link(${linked.join()});`
  const generator = `${needs.awaits ? 'async ' : ''}function*(${['__vi__', ...needs.parameters].join()}){${prologue}`
  if (!needs.revealsImports) return [`(${generator}yield;`, '\n})']
  const getters = [...bindings].map(([name, binding]) => `get ${name}(){return ${importedValue(binding, 'package')}}`)
  const reveal = `__vi__.reveal({__proto__:null,${getters.join()}});`
  return [`(__vi__=>{with(__vi__.scope)return(${generator}${reveal}yield;`, '\n})(__vi__)})']
}

function withCompiledOffsets(imports: CompiledModule['imports'], anchors: string): CompiledModule['imports'] {
  if (imports.length === 0) return imports
  const numbers = anchors.split(',')
  const outputOf = new Map<number, number>()
  for (let at = 0; at < numbers.length; at += 5) outputOf.set(Number(numbers[at + 1]), Number(numbers[at]))
  return imports.map(entry => ({ ...entry, offset: outputOf.get(entry.offset) ?? 0 }))
}
