import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join, normalize, relative, resolve } from 'pathe'
import ts from 'typescript'
import { expect, test } from 'vitest'

const src = resolve(import.meta.dirname, '../src')

// What each folder may import, types included, besides itself, `model`, `text` and `system`.
const ENGINE_AND_BELOW = ['engine', 'modules', 'config', 'evaluator']
const ALLOWED = {
  cli: ['api', 'reporters'],
  reporters: ['api'],
  api: ['diagnosis', 'executors', 'coverage', 'watch', 'discovery', ...ENGINE_AND_BELOW],
  diagnosis: ['executors', ...ENGINE_AND_BELOW],
  executors: [...ENGINE_AND_BELOW, 'screenshot'],
  coverage: ENGINE_AND_BELOW,
  watch: ENGINE_AND_BELOW,
  discovery: ENGINE_AND_BELOW,
  engine: ['modules', 'config'],
  modules: ['config', 'evaluator'],
  config: [],
  system: [],
  screenshot: [],
  worker: ['evaluator', 'harness'],
  evaluator: [],
  page: ['harness', 'evaluator', 'types:expect'],
  harness: ['runner', 'expect', 'mock'],
  runner: [],
  expect: [],
  mock: [],
  model: [],
  text: [],
  ui: [],
}
const RUNS_IN_BROWSER = /^(?:page|harness|runner|expect|mock|text|ui|model)\//

const files = readdirSync(src, { recursive: true })
  .map(normalize)
  .filter(path => /\.tsx?$/.test(path))
const byStem = new Map(files.map(path => [path.replace(/\.tsx?$/, ''), path]))
const folderOf = file => file.split('/')[0]

/** The specifier of a node that imports, in any of the ways that TypeScript has. */
function importOf(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node))
    return [node.moduleSpecifier, node.isTypeOnly || node.importClause?.isTypeOnly ? 'type' : 'static']
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
    return [node.arguments[0], 'dynamic']
  if (ts.isImportTypeNode(node)) return [node.argument.literal, 'type']
  return ts.isModuleDeclaration(node) ? [node.name, 'type'] : []
}

function importsOf(file) {
  const found = []
  const visit = node => {
    const [literal, kind] = importOf(node)
    if (literal && ts.isStringLiteral(literal)) {
      const specifier = literal.text
      const stem = relative(src, resolve(src, dirname(file), specifier)).replace(/\.js$/, '')
      found.push({ file, specifier, kind, target: specifier.startsWith('.') ? byStem.get(stem) : undefined })
    }
    ts.forEachChild(node, visit)
  }
  visit(ts.createSourceFile(file, readFileSync(join(src, file), 'utf8'), ts.ScriptTarget.Latest))
  return found
}

const graph = new Map(files.map(file => [file, importsOf(file)]))
const imports = [...graph.values()].flat()
const describeImport = ({ file, specifier }) => `${file} imports ${specifier}`

/** The sets of nodes that all reach each other. */
function cyclesOf(edges) {
  const next = new Map(edges.map(([from]) => [from, []]))
  for (const [from, to] of edges) next.get(from).push(to)
  const reachedFrom = start => {
    const reached = new Set(next.get(start))
    for (const node of reached) for (const other of next.get(node) ?? []) reached.add(other)
    return reached
  }
  const reach = new Map([...next.keys()].map(node => [node, reachedFrom(node)]))
  const cycles = [...reach].map(([node, reached]) => [...reached].filter(other => reach.get(other)?.has(node)).sort())
  return [...new Map(cycles.map(cycle => [cycle[0], cycle])).values()].filter(cycle => cycle.length > 1)
}

test('each folder imports only what the table allows', () => {
  const isAllowed = ({ file, target, kind }) => {
    if (!target || folderOf(file) === 'entries') return true
    const allowed = [folderOf(file), 'model', 'text', 'system', ...ALLOWED[folderOf(file)]]
    return allowed.includes(folderOf(target)) || (kind === 'type' && allowed.includes(`types:${folderOf(target)}`))
  }
  expect(imports.filter(one => !isAllowed(one)).map(describeImport)).toEqual([])
})

test('code that runs in a browser imports nothing of Node', () => {
  const needsNode = ({ specifier, target }) => specifier.startsWith('node:') || target?.startsWith('system/')
  const breaches = imports.filter(one => RUNS_IN_BROWSER.test(one.file) && one.kind !== 'type' && needsNode(one))
  expect(breaches.map(describeImport)).toEqual([])
})

test('with types, no folders form a cycle, and at most 30 files do', () => {
  const edges = imports.filter(({ target }) => target).map(({ file, target }) => [file, target])
  expect(cyclesOf(edges.map(edge => edge.map(folderOf)))).toEqual([])
  // The public classes name each other, so there is always one.
  const largest = cyclesOf(edges).sort((a, b) => b.length - a.length)[0]
  expect(largest.length, largest.join(', ')).toBeLessThanOrEqual(30)
})

test('values are imported in no cycle', () => {
  const edges = imports.filter(({ target, kind }) => target && kind === 'static')
  expect(cyclesOf(edges.map(({ file, target }) => [file, target]))).toEqual([])
})

test('the source uses every dependency, and nothing of Vitest', () => {
  const manifest = JSON.parse(readFileSync(join(src, '../package.json'), 'utf8'))
  const text = files.map(file => readFileSync(join(src, file), 'utf8')).join('\n')
  const unused = Object.keys(manifest.dependencies).filter(
    name => !name.startsWith('@types/') && !text.includes(`'${name}'`) && !text.includes(`'${name}/`),
  )
  const borrowed = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies }).filter(name =>
    /^(?:vitest$|@vitest\/|vite-node$)/.test(name),
  )
  expect({ unused, borrowed }).toEqual({ unused: [], borrowed: [] })
})
