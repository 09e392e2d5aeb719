// Finds the places in a project that can be edited, by kind. An edit is `{ file, start, end, text }`.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'

const SKIPPED = /^(?:node_modules|\..*|dist|coverage|docs|website|examples|perf-testing|benchmarks?)$/
const IS_TEST = /(?:^|\/)(?:tests?|__tests__)\/|\.(?:test|spec)\./
const IS_CODE = /(?<!\.d)\.[cm]?[jt]sx?$/

const OPPOSITES = { '===': '!==', '!==': '===', '&&': '||', '||': '&&', '>': '<=', '<': '>=', '+': '-' }
const TEST_OPTIONS = [
  'mockReset: true',
  'restoreMocks: true',
  'env: { NODE_ENV: "production" }',
  'env: { EXTRA: "1" }',
  'expect: { requireAssertions: true }',
  'snapshotFormat: { printBasicPrototype: true }',
]
const COMPILER_OPTIONS = [
  '"useDefineForClassFields": false',
  '"verbatimModuleSyntax": true',
  '"noImplicitOverride": true',
]

/** Numbers from 0 to 1 that follow from the seed. */
export function randomFrom(seed) {
  let state = seed
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32
}

function filesIn(root, folder = '') {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap(entry => {
    if (SKIPPED.test(entry.name)) return []
    return entry.isDirectory() ? filesIn(root, `${folder}${entry.name}/`) : folder + entry.name
  })
}

function replacementOf(node) {
  if (ts.isNumericLiteral(node)) return String(Number(node.text) + 1)
  if (ts.isStringLiteral(node)) return JSON.stringify(`${node.text}x`)
  if (ts.isRegularExpressionLiteral(node)) return '/x/'
  if (node.kind === ts.SyntaxKind.TrueKeyword || node.kind === ts.SyntaxKind.FalseKeyword) return `!${node.getText()}`
  return node.parent?.operatorToken === node ? OPPOSITES[node.getText()] : undefined
}

/** `bodies` has one edit for each function, which changes nothing that it does. */
function editsOfCode(file, text) {
  const found = { inside: [], outside: [], bodies: [] }
  const visit = (node, isInside) => {
    if (ts.isTypeNode(node) || ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return
    const replacement = replacementOf(node)
    if (replacement)
      found[isInside ? 'inside' : 'outside'].push({ file, start: node.getStart(), end: node.end, text: replacement })
    if (ts.isFunctionLike(node) && node.body && ts.isBlock(node.body)) {
      const start = node.body.getStart() + 1
      found.bodies.push({ file, start, end: start, text: '\nMath.abs(0);' })
      found.inside.push(found.bodies.at(-1), {
        file,
        start,
        end: start,
        text: '\nif (Math.abs(1)) throw new Error("edited");',
      })
    }
    ts.forEachChild(node, child => visit(child, isInside || (ts.isFunctionLike(node) && child === node.body)))
  }
  visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true), false)
  return found
}

function insertions(file, text, pattern, additions) {
  const starts = [...text.matchAll(pattern)].map(match => match.index + match[0].length)
  return starts.flatMap(start => additions.map(addition => ({ file, start, end: start, text: addition })))
}

export function editsOfProject(root) {
  const kinds = { function: [], constant: [], test: [], data: [], config: [], snapshot: [] }
  const add = (kind, edits) => void (kinds[kind] = kinds[kind].concat(edits))
  for (const file of filesIn(root).sort()) {
    const text = () => readFileSync(join(root, file), 'utf8')
    if (/^vite(?:st)?\.config\.\w+$/.test(file)) {
      add(
        'config',
        insertions(
          file,
          text(),
          /\btest"?: ?\{/g,
          TEST_OPTIONS.map(option => `${option},`),
        ),
      )
    } else if (file === 'tsconfig.json') {
      add(
        'config',
        insertions(
          file,
          text(),
          /"compilerOptions": ?\{/g,
          COMPILER_OPTIONS.map(option => `${option},`),
        ),
      )
    } else if (file.endsWith('.snap') && !file.includes('prod')) {
      add('snapshot', insertions(file, text(), /\] = `/g, ['x']))
    } else if (IS_TEST.test(file) && file.endsWith('.json')) {
      add('data', insertions(file, text(), /": ?"/g, ['x']))
    } else if (IS_TEST.test(file) && IS_CODE.test(file)) {
      add('snapshot', insertions(file, text(), /InlineSnapshot\(\s*`/g, ['x']))
      add('test', editsOfCode(file, text()).inside)
    } else if (file.startsWith('src/') && IS_CODE.test(file)) {
      const { inside, outside, bodies } = editsOfCode(file, text())
      add('function', inside)
      add('constant', outside)
      kinds.bodies = [...(kinds.bodies ?? []), ...bodies]
    }
  }
  const { bodies = [], ...edits } = kinds
  return { edits, bodies }
}

/** Runs `work` while the edit is in place. */
export function withEdit(root, { file, start, end, text }, work) {
  const path = join(root, file)
  const original = readFileSync(path, 'utf8')
  writeFileSync(path, original.slice(0, start) + text + original.slice(end))
  try {
    return work()
  } finally {
    writeFileSync(path, original)
  }
}
