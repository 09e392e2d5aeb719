import { sep } from 'node:path'
import { relative } from 'pathe'
import { describe, expect, test } from 'vitest'
import { configFile, createProject } from '../support/project.js'

const SIGN = `export function sign(n: number): string {
  if (n < 0)
    return 'minus'
  return 'plus'
}
export function unused(): void {
  sign(0)
}
`
const calls = (body, from = './sign') => `import * as module from '${from}'\ntest('t', () => { ${body} })`

/** For each file, `covered/total` of its statements, branches, functions and lines. */
function summary(project) {
  const files = Object.entries(JSON.parse(project.read('coverage/coverage-summary.json'))).filter(
    ([key]) => key !== 'total',
  )
  const print = counts =>
    ['statements', 'branches', 'functions', 'lines'].map(kind => `${counts[kind].covered}/${counts[kind].total}`)
  return Object.fromEntries(files.map(([file, counts]) => [relative(project.root, file), print(counts).join(' ')]))
}

/** The counts of one file, as `line:hits`. */
function hits(project, file) {
  const { statementMap, s, branchMap, b, fnMap, f } = JSON.parse(project.read('coverage/coverage-final.json'))[
    project.path(file)
  ]
  const list = (counts, label) =>
    Object.keys(counts)
      .map(id => `${label(id)}:${counts[id]}`)
      .sort((x, y) => x.localeCompare(y, 'en', { numeric: true }))
      .join(' ')
  return {
    statements: list(s, id => statementMap[id].start.line),
    branches: list(b, id => `${branchMap[id].loc.start.line}:${branchMap[id].type}`),
    functions: list(f, id => fnMap[id].decl.start.line),
  }
}

async function passes(project, ...args) {
  const run = await project.run(args)
  expect(run.code, run.output).toBe(0)
  return run
}

describe.each(['v8', 'istanbul'])('%s', provider => {
  const config = (coverage, test) =>
    configFile({ ...test, coverage: { enabled: true, provider, reporter: ['json', 'json-summary'], ...coverage } })

  test('counts land on the lines of TypeScript, less what hints ignore', async () => {
    const hint = words => `/* ${provider} ignore ${words} -- @preserve */`
    const project = createProject({
      'vitest.config.js': config(),
      'order.ts': `interface Order { size: 's' | 'm' | 'l', note?: string }
// Wide characters must not shift what follows: 価格 🧾🧾🧾🧾🧾🧾🧾🧾🧾🧾🧾🧾
export function price(order: Order, rate: number = 2): number {
  switch (order.size) {
    case 's': return rate
    case 'm': return order.note ? rate * 3 : rate * 2
    default: throw new Error('too large')
  }
}
export class Till<T extends Order> {
  total = 0
  add(orders: T[]): void {
    for (const order of orders) {
      if (order.note !== 'free' && this.total < 100)
        this.total += price(order)
    }
  }
  get empty(): boolean {
    return this.total === 0
  }
}`,
      'hints.ts': `export function run(debug: boolean): number {
  ${hint('if')}
  if (debug) {
    console.log('debug')
  } else {
    debug = false
  }
  ${hint('start')}
  if (debug)
    console.log('range')
  ${hint('stop')}
  return 1
}
${hint('next')}
export const legacy = (n: number) => n ? 1 : 2`,
      'whole.ts': `${hint('file')}\n${SIGN}`,
      'a.test.ts': `import './whole'; import { run } from './hints'; import { Till } from './order'
        test('t', () => { run(false); new Till().add([{ size: 's' }, { size: 'm' }, { size: 'm' }, { size: 'l', note: 'free' }]) })`,
    })
    await passes(project)
    expect(hits(project, 'order.ts')).toEqual({
      statements: '4:3 5:1 6:2 7:0 11:1 13:1 14:4 15:3 19:0',
      branches: '3:default-arg:3 4:switch:1,2,0 6:cond-expr:0,2 14:binary-expr:4,3 14:if:3,1',
      functions: '3:3 12:1 18:0',
    })
    expect(hits(project, 'hints.ts')).toMatchObject({ statements: '3:1 6:1 12:1', functions: '1:1' })
    expect(Object.keys(summary(project))).toEqual(['hints.ts', 'order.ts'])
  })

  test('only loaded sources are reported, until include adds others without running them', async () => {
    const project = createProject({
      'vitest.config.js': config({}, { setupFiles: './src/setup.ts', include: ['**/*.test.ts', '!e2e/**'] }),
      'src/setup.ts': 'globalThis.ready = true',
      'src/sign.ts': `import 'dep'; import '../lib/limit'\n${SIGN}`,
      'src/never.ts': `throw new Error('must not run')\nexport const twice = (n: number) => n > 0 ? n * 2 : 0`,
      'src/generated/client.ts': SIGN,
      'src/sign.test.ts': calls('module.sign(1)'),
      'lib/limit.ts': 'export const limit = 1',
      'node_modules/dep/index.js': 'exports.dep = 1',
    })
    await passes(project)
    expect(summary(project)).toEqual({ 'src/sign.ts': '2/4 1/2 1/2 2/4', 'lib/limit.ts': '1/1 0/0 0/0 1/1' })
    await passes(project, '--coverage.include=src/**/*.ts', '--coverage.exclude=**/generated/**')
    expect(summary(project)).toEqual({ 'src/sign.ts': '2/4 1/2 1/2 2/4', 'src/never.ts': '0/3 0/2 0/1 0/2' })
  })

  test('a failing run writes a report only with reportOnFailure, and its positions do not move', async () => {
    const project = createProject({
      'vitest.config.js': config(),
      'boom.ts': `type Erased = 1\nexport function boom(n: number): never {\n  throw new Error(n ? 'one' : 'none')\n}`,
      'a.test.ts': calls('module.boom(1)', './boom'),
    })
    expect((await project.run()).errors.t).toContain('boom.ts:3:9')
    expect(project.exists('coverage/coverage-summary.json')).toBe(false)
    await project.run(['--coverage.reportOnFailure'])
    expect(summary(project)).toEqual({ 'boom.ts': '1/1 1/2 1/1 1/1' })
  })

  // Four files call the module 1, 2, 3 and 4 times: the odd ones with -1, the even ones with 1.
  const shared = {
    'sign.ts': `${SIGN}export const loaded = true`,
    ...Object.fromEntries([1, 2, 3, 4].map(n => [`${n}.test.ts`, calls(`module.sign(${n % 2 ? -1 : 1});`.repeat(n))])),
  }
  const summed = loads => ({ statements: `2:10 3:4 4:6 7:0 9:${loads}`, branches: '2:if:4,6', functions: '1:10 6:0' })

  test('hits add up over workers and threads, and without isolation a module loads once', async () => {
    const project = createProject({ ...shared, 'vitest.config.js': config() })
    await passes(project, '--pool=threads', '--maxWorkers=2')
    expect(hits(project, 'sign.ts')).toEqual(summed(4))
    await passes(project, '--no-isolate', '--maxWorkers=1')
    expect(hits(project, 'sign.ts')).toEqual(summed(1))
  })

  test('merged shards give the counts of one run, and thresholds judge the sum', async () => {
    const project = createProject({ ...shared, 'vitest.config.js': config({ include: ['*.ts'] }), 'never.ts': SIGN })
    for (const index of [1, 2]) await passes(project, `--shard=${index}/2`, '--reporter=blob')
    await passes(project, '--merge-reports', '--coverage.thresholds.branches=50')
    expect(hits(project, 'sign.ts')).toEqual(summed(4))
    expect(summary(project)).toEqual({ 'sign.ts': '4/5 2/2 1/2 4/5', 'never.ts': '0/4 0/2 0/2 0/4' })
    expect((await project.run(['--merge-reports', '--coverage.thresholds.branches=51'])).code).toBe(1)
  })
})

test('thresholds hold overall, for each file, for a glob, or as a count of what is uncovered', async () => {
  // Of four lines each, all are covered in core and two in ui.
  const project = createProject({
    'core/full.ts': SIGN,
    'ui/half.ts': SIGN,
    'a.test.ts': calls('module.sign(-1); module.unused()', './core/full'),
    'b.test.ts': calls('module.sign(1)', './ui/half'),
  })
  const rows = [
    [{ 'lines': 75, 'statements': -2, 'core/**': { 100: true } }, 0, /Coverage/],
    [{ lines: 76 }, 1, /lines.*75%.*76%/],
    [{ lines: 75, perFile: true }, 1, /lines.*50%.*75%.*ui\/half\.ts/],
    [{ 'ui/**': { branches: 51 } }, 1, /branches.*50%.*ui\/\*\*.*51%/],
    [{ lines: -1 }, 1, /lines.*\b2\b.*\b1\b/],
  ]
  for (const [thresholds, code, message] of rows) {
    project.write('vitest.config.js', configFile({ coverage: { enabled: true, reporter: ['text'], thresholds } }))
    expect(await project.run()).toMatchObject({
      code,
      output: expect.stringMatching(message),
      report: { numPassedTests: 2 },
    })
  }
})

test('autoUpdate lowers no threshold', async () => {
  const text = 'export default { test: { coverage: { thresholds: { autoUpdate: true, lines: 75 } } } }'
  const project = createProject({ 'vitest.config.js': text, 'sign.ts': SIGN, 'a.test.ts': calls('module.sign(1)') })
  expect([(await project.run(['--coverage'])).code, project.read('vitest.config.js')]).toEqual([1, text])
})

test('the formats agree, in a folder that is cleaned first', async () => {
  const reporter = ['text', 'lcovonly', 'cobertura', 'html', ['json-summary', { file: 'sum.json' }]]
  const project = createProject({
    'vitest.config.js': configFile({ coverage: { enabled: true, reportsDirectory: 'out', reporter } }),
    'out/stale.txt': '',
    'src/sign.ts': SIGN,
    'a.test.ts': calls('[1, 2, -1].forEach(module.sign)', './src/sign'),
  })
  expect((await passes(project)).output).toMatch(/sign\.ts +\| +75 \| +100 \| +50 \| +75 \| 7 *$/m)
  // Istanbul writes the platform's separator.
  const read = name => project.read(name).replaceAll(sep, '/')
  expect(read('out/lcov.info').replaceAll(/\r?\n/g, ' ')).toBe(
    'TN: SF:src/sign.ts FN:1,sign FN:6,unused FNF:2 FNH:1 FNDA:3,sign FNDA:0,unused ' +
      'DA:2,3 DA:3,1 DA:4,2 DA:7,0 LF:4 LH:3 BRDA:2,0,0,1 BRDA:2,0,1,2 BRF:2 BRH:2 end_of_record ',
  )
  expect(read('out/cobertura-coverage.xml')).toContain('filename="src/sign.ts" line-rate="0.75" branch-rate="1"')
  expect(JSON.parse(project.read('out/sum.json')).total.lines).toEqual({ total: 4, covered: 3, skipped: 0, pct: 75 })
  expect(project.read('out/sign.ts.html')).toContain('n: number')
  expect(project.exists('out/stale.txt')).toBe(false)
})
