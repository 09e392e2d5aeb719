// Turns the large chunks of a bundle into scripts, whose compiled code V8 can keep; see src/system/own-code.ts.
// A chunk keeps its imports and exports, and passes the one to its script to get the other.
import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { type AnyNode, type ExportSpecifier, type Identifier, parse, type Program } from 'acorn'
import { full } from 'acorn-walk'

/** Below this, compiling is quicker than reading one more file and its cache. */
const SMALLEST_SCRIPT = 50_000

interface Chunk {
  path: string
  text: string
  program: Program
}

const nameOf = (node: AnyNode): string => (node as Identifier).name

function exportsOf({ program }: Chunk): ExportSpecifier[] {
  return program.body.flatMap(node => (node.type === 'ExportNamedDeclaration' ? node.specifiers : []))
}

/** A script gets and gives values, not bindings, so it would miss an assignment. */
function assertConstantExports(chunk: Chunk): void {
  const exported = new Set(exportsOf(chunk).map(({ local }) => nameOf(local)))
  full(chunk.program, node => {
    const target =
      node.type === 'AssignmentExpression' ? node.left : node.type === 'UpdateExpression' ? node.argument : undefined
    if (target && exported.has(nameOf(target)))
      throw new Error(`${chunk.path} assigns to its export ${nameOf(target)}. Export a function that reads it.`)
  })
}

/** The chunk's text without what only a module may have. */
function bodyOf({ text, program }: Chunk): string {
  const edits: { start: number; end: number; text: string }[] = []
  full(program, ({ type, start, end }) => {
    if (type === 'ImportDeclaration' || type === 'ExportNamedDeclaration') edits.push({ start, end, text: '' })
    if (type === 'ImportExpression') edits.push({ start, end: start + 'import'.length, text: '__import' })
    if (type === 'MetaProperty' && text.startsWith('import', start)) edits.push({ start, end, text: '__meta' })
  })
  return edits
    .sort((a, b) => b.start - a.start)
    .reduce((body, edit) => body.slice(0, edit.start) + edit.text + body.slice(edit.end), text)
}

function split(chunk: Chunk, scriptName: string): void {
  const imports = chunk.program.body.filter(node => node.type === 'ImportDeclaration')
  const given = imports.flatMap(({ specifiers }) => specifiers.map(({ local }) => local.name)).join(', ')
  const exports = exportsOf(chunk).map(({ local, exported }) => ({ local: nameOf(local), exported: nameOf(exported) }))
  const taken = [...new Set(exports.map(({ local }) => local))].join(', ')
  const script = `(function (__meta, __import, { ${given} }) {\nreturn (function () { 'use strict';\n${bodyOf(chunk)}\nreturn { ${taken} };\n})();\n})\n`
  const stamp = createHash('sha1').update(script).digest('hex')
  writeFileSync(join(dirname(chunk.path), scriptName), script)
  writeFileSync(
    chunk.path,
    [
      ...imports.map(({ start, end }) => chunk.text.slice(start, end)),
      `import { runOwnCode } from './own-code.js';`,
      `const __exports = runOwnCode(new URL('./${scriptName}', import.meta.url), '${stamp}')(import.meta, (id, options) => import(id, options), { ${given} });`,
      ...exports.map(({ local }, index) => `const __${index} = __exports.${local};`),
      `export { ${exports.map(({ exported }, index) => `__${index} as ${exported}`).join(', ')} };\n`,
    ].join('\n'),
  )
}

/** The scripts are named by their rank in size, so that a new release replaces their entries in a cache. */
export function makeChunksCacheable(bundle: string, paths: string[]): void {
  const chunks = paths.map((path): Chunk => {
    const text = readFileSync(path, 'utf8')
    return { path, text, program: parse(text, { ecmaVersion: 'latest', sourceType: 'module' }) }
  })
  chunks.forEach(assertConstantExports)
  const large = chunks
    .filter(({ text }) => text.length >= SMALLEST_SCRIPT)
    .sort((a, b) => b.text.length - a.text.length)
  large.forEach((chunk, rank) => split(chunk, `${bundle}-script-${rank}.js`))
}
