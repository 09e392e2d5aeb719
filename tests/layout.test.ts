import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'

const src = resolve(import.meta.dirname, '../src')

// What each folder may import besides itself, `model` and `text`. A name with `types:` allows only type imports.
const HOST = ['executors', 'coverage', 'watch', 'discovery', 'engine', 'modules', 'config']
const ALLOWED = {
  cli: ['api', 'reporters', ...HOST],
  api: ['reporters', ...HOST],
  reporters: ['types:api'],
  ...Object.fromEntries(HOST.map(folder => [folder, [...HOST, 'screenshot', 'evaluator', 'types:api']])),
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

function importsOf(file) {
  const found = []
  const visit = node => {
    if ((ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) && node.moduleSpecifier) {
      found.push({
        specifier: node.moduleSpecifier.text,
        kind: node.isTypeOnly || node.importClause?.isTypeOnly ? 'type' : 'static',
      })
    }
    if (
      ts.isCallExpression(node) &&
      node.expression.kind === ts.SyntaxKind.ImportKeyword &&
      ts.isStringLiteral(node.arguments[0])
    ) {
      found.push({ specifier: node.arguments[0].text, kind: 'dynamic' })
    }
    ts.forEachChild(node, visit)
  }
  visit(ts.createSourceFile(file, readFileSync(join(src, file), 'utf8'), ts.ScriptTarget.Latest))
  const locate = specifier => relative(src, resolve(src, dirname(file), specifier)).replace(/\.js$/, '')
  return found.map(one => ({
    ...one,
    target: one.specifier.startsWith('.')
      ? files.find(path => path.replace(/\.tsx?$/, '') === locate(one.specifier))
      : undefined,
  }))
}

const files = readdirSync(src, { recursive: true }).filter(path => /\.tsx?$/.test(path))
const graph = new Map(files.map(file => [file, importsOf(file)]))
const folderOf = file => file.split('/')[0]

test('each folder imports only what the table allows', () => {
  const breaches = [...graph].flatMap(([file, imports]) =>
    folderOf(file) === 'entries'
      ? []
      : imports
          .filter(({ target, kind }) => {
            const allowed = [folderOf(file), 'model', 'text', 'system', ...ALLOWED[folderOf(file)]]
            return (
              target &&
              !allowed.includes(folderOf(target)) &&
              !(kind === 'type' && allowed.includes(`types:${folderOf(target)}`))
            )
          })
          .map(({ target }) => `${file} imports ${target}`),
  )
  expect(breaches).toEqual([])
})

test('code that runs in a browser imports nothing of Node', () => {
  const breaches = [...graph]
    .filter(([file]) => RUNS_IN_BROWSER.test(file))
    .flatMap(([file, imports]) =>
      imports
        .filter(
          ({ specifier, target, kind }) =>
            kind !== 'type' && (specifier.startsWith('node:') || target?.startsWith('system/')),
        )
        .map(({ specifier }) => `${file} imports ${specifier}`),
    )
  expect(breaches).toEqual([])
})

test('values are imported in no cycle', () => {
  const [cycles, done] = [[], new Set()]
  const visit = (file, path) => {
    if (path.includes(file)) return cycles.push([...path.slice(path.indexOf(file)), file].join(' > '))
    if (done.has(file)) return
    for (const { target, kind } of graph.get(file)) if (target && kind === 'static') visit(target, [...path, file])
    done.add(file)
  }
  for (const file of files) visit(file, [])
  expect(cycles).toEqual([])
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
