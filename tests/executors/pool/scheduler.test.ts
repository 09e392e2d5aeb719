import { describe, expect, test } from 'vitest'
import { embed, passingFiles } from '../../support/embed.js'
import { configFile, createProject, expectPasses, runProject } from '../../support/project.js'

const copies = (names, source) => Object.fromEntries([...names].map(name => [`${name}.test.js`, source(name)]))

test('a new worker runs the setup files while the host still transforms the test file', () =>
  expectPasses(1, {
    'setup.js': `(await import('node:fs')).writeFileSync('is-set-up', '')`,
    'a.test.js': `test('t', () => {})`,
    'vitest.config.js': `import { existsSync } from 'node:fs'
      import { setTimeout } from 'node:timers/promises'
      const waiting = { name: 'waiting', async transform(code, id) {
        while (id.endsWith('a.test.js') && !existsSync('is-set-up')) await setTimeout(10)
      } }
      export default { plugins: [waiting], test: { setupFiles: ['./setup.js'] } }`,
  }))

const BY_NAME = `class {
  shard = files => files
  sort = files => files.toSorted((a, b) => (a.moduleId + a.project.name).localeCompare(b.moduleId + b.project.name))
}`
const sortedConfig = test =>
  `export default { test: { ...${JSON.stringify(test)}, sequence: { sequencer: ${BY_NAME} } } }`

/** A file that passes only if `count` files of its project have begun. */
const meets = count => name =>
  `import { mkdirSync, readdirSync } from 'node:fs'
  test('${name}', async ({ task }) => {
    const folder = 'begun-' + task.file.projectName
    mkdirSync(folder + '/${name}', { recursive: true })
    await vi.waitUntil(() => readdirSync(folder).length >= ${count}, { timeout: 40_000, interval: 10 })
  }, 0)`

/** Runs a project, and gives for each file that began the projects of the files then under way, its own last. */
async function overlaps(files, args = [], options = undefined) {
  const reporter = `export default class {
    running = new Set()
    onTestModuleQueued(module) { log(JSON.stringify([...this.running.add(module)].map(one => one.project.name))) }
    onTestModuleEnd(module) { this.running.delete(module) }
  }`
  const run = await runProject({ ...files, 'overlaps.js': reporter }, ['--reporter=./overlaps.js', ...args], options)
  expect(run.code, run.output).toBe(0)
  return run.log.map(line => JSON.parse(line))
}
const peakOf = moments => Math.max(...moments.map(moment => moment.length))

describe('maxWorkers', () => {
  test.for([1, 3])('%i files run at once, and never more', async count => {
    const moments = await overlaps(copies('abcde', meets(count)), [`--maxWorkers=${count}`])
    expect([moments.length, peakOf(moments)]).toEqual([5, count])
  })

  test('VITEST_MAX_WORKERS replaces it', async () => {
    const env = { VITEST_MAX_WORKERS: '2' }
    expect(peakOf(await overlaps(copies('abcd', meets(2)), ['--maxWorkers=4'], { env }))).toBe(2)
  })

  test('it may be a percentage of the processors, and is at least one', () =>
    embed({}, async ({ expect, load, open }) => {
      const { availableParallelism } = await load('node:os')
      expect((await open({ maxWorkers: '100%' })).config.maxWorkers).toBe(availableParallelism())
      expect((await open({ maxWorkers: '1%' })).config.maxWorkers).toBeOneOf([
        1,
        Math.round(availableParallelism() / 100),
      ])
    }))

  test('it bounds the pool ids, while each file has a worker id of its own', async () => {
    const source = name => `log(process.env.VITEST_POOL_ID + ' ' + process.env.VITEST_WORKER_ID)\n${meets(2)(name)}`
    const { log } = await expectPasses(4, copies('abcd', source), ['--maxWorkers=2'])
    const distinct = column => [...new Set(log.map(line => line.split(' ')[column]))].sort()
    expect([distinct(0), distinct(1).length]).toEqual([['1', '2'], 4])
  })

  test('a free worker takes the next file while another is still busy', async () => {
    const files = {
      ...copies('bcd', meets(1)),
      'a.test.js': meets(4)('a'),
      'vitest.config.js': sortedConfig({ maxWorkers: 2 }),
    }
    expect(peakOf(await overlaps(files))).toBe(2)
  })
})

describe('fileParallelism', () => {
  test('without it files take turns, whatever maxWorkers says', async () => {
    expect(peakOf(await overlaps(passingFiles(...'abc'), ['--maxWorkers=3', '--no-file-parallelism']))).toBe(1)
  })

  test('a project without it runs alone, and does not hold back the others', async () => {
    const projects = [
      { extends: true, test: { name: 'serial', include: ['[ab].test.js'], fileParallelism: false } },
      { extends: true, test: { name: 'wide', include: ['[cd].test.js'] } },
    ]
    const moments = await overlaps({
      ...passingFiles('a', 'b'),
      ...copies('cd', meets(2)),
      'vitest.config.js': configFile({ maxWorkers: 3, projects }),
    })
    expect(moments.map(String).sort()).toEqual(['serial', 'serial', 'wide', 'wide,wide'])
  })
})

describe('groupOrder', () => {
  test('a group ends before the next begins, by number, and the projects of one group run together', async () => {
    const project = (name, groupOrder, pool) => ({ extends: true, test: { name, pool, sequence: { groupOrder } } })
    const projects = [project('last', 10), project('x', 2), project('first', -1, 'threads'), project('y', 2)]
    const moments = await overlaps({
      'vitest.config.js': configFile({ maxWorkers: 4, projects }),
      'a.test.js': `import { existsSync, writeFileSync } from 'node:fs'
        test('a', async ({ task: { file: { projectName } } }) => {
          writeFileSync(projectName, '')
          await vi.waitUntil(() => existsSync({ x: 'y', y: 'x' }[projectName] ?? projectName), { timeout: 40_000, interval: 10 })
        }, 0)`,
    })
    expect(moments.map(moment => moment.sort().join())).toEqual([
      'first',
      expect.stringMatching(/^[xy]$/),
      'x,y',
      'last',
    ])
  })

  test('a failure does not stop a later group, but bail does', async () => {
    const projects = ['a', 'b'].map((name, groupOrder) => ({
      test: { name, include: [`${name}.test.js`], sequence: { groupOrder } },
    }))
    const project = createProject({
      'vitest.config.js': configFile({ projects }),
      ...copies('ab', name => `test('${name}', () => { log('${name}'); throw new Error('no') })`),
    })
    expect([(await project.run()).log, (await project.run(['--bail=1'])).log]).toEqual([['a', 'b'], ['a']])
  })
})

describe('the order of files', () => {
  test('new files start largest first, and the next run starts with the failed, then the longest', async () => {
    const project = createProject({
      'large.test.js': `test('t', () => log('large'))${' '.repeat(2000)}`,
      'slow.test.js': `test('t', () => { log('slow'); return new Promise(done => setTimeout(done, 1000)) })${' '.repeat(1000)}`,
      'broken.test.js': `test('t', () => { log('broken'); throw new Error('no') })`,
    })
    const order = async () => (await project.run(['--maxWorkers=1'])).log
    expect(await order()).toEqual(['large', 'slow', 'broken'])
    expect(await order()).toEqual(['broken', 'slow', 'large'])
  })

  test('a custom sequencer picks the shard and the order', async () => {
    const run = await runProject(
      {
        ...copies('abcd', name => `test('t', () => log('${name}'))`),
        'vitest.config.js': `import { BaseSequencer } from 'vitest/node'
          class Backwards extends BaseSequencer {
            async shard(files) { log(JSON.stringify(this.ctx.config.shard)); return files.filter(file => !file.moduleId.endsWith('c.test.js')) }
            async sort(files) { return files.toSorted((a, b) => b.moduleId.localeCompare(a.moduleId)) }
          }
          export default { test: { fileParallelism: false, sequence: { sequencer: Backwards } } }`,
      },
      ['--shard=2/3'],
    )
    expect(run.log).toEqual(['{"index":2,"count":3}', 'd', 'b', 'a'])
  })

  test('a printed seed repeats a shuffle of files and tests, which a suite can refuse', async () => {
    const project = createProject(
      copies(
        'ABCDEF',
        name => `log('${name}')
          describe('loose', () => { for (const n of 'abcdefgh') test(n, () => '${name}' === 'A' && log(n)) })
          describe('fixed', { shuffle: false }, () => { for (const n of '12345') test(n, () => '${name}' === 'A' && log(n)) })`,
      ),
    )
    async function order(seed) {
      const flags = [
        '--sequence.shuffle.files',
        '--sequence.shuffle.tests',
        `--sequence.seed=${seed}`,
        '--maxWorkers=1',
      ]
      const { log, output } = await project.run(flags)
      const only = pattern => log.filter(line => pattern.test(line)).join('')
      expect(output).toMatch(new RegExp(`seed.*${seed}`, 'i'))
      expect([only(/\d/), log.toSorted().join('')]).toEqual(['12345', '12345ABCDEFabcdefgh'])
      return { files: only(/[A-F]/), tests: only(/[a-h]/) }
    }
    const [first, again, other] = [await order(31), await order(31), await order(58)]
    expect(again).toEqual(first)
    expect([other.files === first.files, other.tests === first.tests]).toEqual([false, false])
  })
})

describe('routing', () => {
  test('files of projects may alternate, and each gets the pool, flags, variables and transforms of its own', async () => {
    const project = (name, test) => ({
      define: { BUILT_FOR: `"${name}"` },
      test: { name, env: { [`ONLY_${name}`]: '1' }, ...test },
    })
    const projects = [project('p'), project('q'), project('r', { execArgv: ['--expose-gc'] })]
    const source = name => `import { isMainThread } from 'node:worker_threads'
      const variables = Object.keys(process.env).filter(key => key.startsWith('ONLY_'))
      test('t', () => log(['${name}', BUILT_FOR, variables, typeof gc, isMainThread].join(' ')))`
    const run = await expectPasses(8, {
      ...copies('ab', source),
      'vitest.config.js': sortedConfig({ maxWorkers: 1, projects: [...projects, project('t', { pool: 'threads' })] }),
    })
    expect(run.log.filter(line => line.endsWith('true'))).toEqual([
      'a p ONLY_p undefined true',
      'a q ONLY_q undefined true',
      'a r ONLY_r function true',
      'b p ONLY_p undefined true',
      'b q ONLY_q undefined true',
      'b r ONLY_r function true',
    ])
    expect(run.log.filter(line => line.endsWith('false'))).toEqual([
      'a t ONLY_t undefined false',
      'b t ONLY_t undefined false',
    ])
  })

  test('without isolation the files of a project share modules, but never with another project', async () => {
    const projects = ['p', 'q'].map(name => ({ test: { name, isolate: false, setupFiles: 'setup.js' } }))
    const source = () => `import { next } from './counter.js'
      test('t', ({ task }) => log([task.file.projectName, next(), setups].join(' ')))`
    const { log } = await expectPasses(4, {
      ...copies('ab', source),
      'setup.js': 'globalThis.setups = (globalThis.setups ?? 0) + 1',
      'counter.js': 'let count = 0\nexport const next = () => ++count',
      'vitest.config.js': sortedConfig({ maxWorkers: 1, projects }),
    })
    expect(log.sort()).toEqual(['p 1 1', 'p 2 2', 'q 1 1', 'q 2 2'])
  })

  test('each file gets its environment, whichever came before', () => {
    const environments = ['node', 'jsdom', 'node', 'happy-dom', 'jsdom', 'node']
    const source = index => `// @vitest-${'environment'} ${environments[index]}
      const seen = globalThis.jsdom ? 'jsdom' : globalThis.happyDOM ? 'happy-dom' : 'node'
      test('t', () => expect([seen, 'document' in globalThis]).toEqual(['${environments[index]}', seen !== 'node']))`
    return expectPasses(6, { ...copies('012345', source), 'vitest.config.js': sortedConfig({ maxWorkers: 1 }) })
  })

  test.for([
    ['--pool=forks', 'process', 1],
    ['--pool=threads', 'thread', 1],
    ['--pool=vmForks', 'process', 1],
    ['--pool=vmThreads', 'thread', 1],
    ['--isolate=fresh', 'process', 3],
  ])('with %s, three files stay apart in a %s, of which it takes %i', async ([flag, kind, count]) => {
    const source = () => `import { isMainThread, threadId } from 'node:worker_threads'
      import { next } from './counter.js'
      test('t', () => {
        expect([isMainThread ? 'process' : 'thread', next(), globalThis.left]).toEqual(['${kind}', 1, undefined])
        globalThis.left = true
        vi.useFakeTimers()
        vi.spyOn(Math, 'random')
        log(process.pid + ' ' + threadId)
      })`
    const files = { ...copies('abc', source), 'counter.js': 'let count = 0\nexport const next = () => ++count' }
    expect(new Set((await expectPasses(3, files, [flag, '--maxWorkers=1'])).log).size).toBe(count)
  })
})
