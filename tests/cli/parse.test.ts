import fc from 'fast-check'
import { expect, test } from 'vitest'
import { flags } from '../../src/cli/flags.js'
import { helpText } from '../../src/cli/help.js'
import { parseCLI } from '../../src/cli/parse.js'

test.for([
  ['run cart -t "adds up" --retry 2', ['cart'], { run: true, testNamePattern: 'adds up', retry: 2 }],
  [
    '-t 007 --test-timeout=9 --no-file-parallelism',
    [],
    { testNamePattern: '007', testTimeout: 9, fileParallelism: false },
  ],
  ['-u cart --silent menu --globals false', ['cart', 'menu'], { update: true, silent: true, globals: false }],
  [
    '-uw --silent passed-only --changed main',
    [],
    { update: true, watch: true, silent: 'passed-only', changed: 'main' },
  ],
  [
    '--project a --project=b --exclude x --execArgv --expose-gc',
    [],
    { project: ['a', 'b'], cliExclude: ['x'], execArgv: ['--expose-gc'] },
  ],
  [
    '--coverage --coverage.thresholds.100 --coverage.thresholds.lines -5',
    [],
    { coverage: { enabled: true, thresholds: { 100: true, lines: -5 } } },
  ],
  [
    '--retry.delay=5 --retry=2 --browser=firefox',
    [],
    { retry: { count: 2, delay: 5 }, browser: { enabled: true, name: 'firefox' } },
  ],
  [
    '--output-file.tap-flat=1 --poolOptions.forks.maxForks=2',
    [],
    { outputFile: { 'tap-flat': '1' }, poolOptions: { forks: { maxForks: 2 } } },
  ],
  ['related a.ts b.ts --run -- --theirs', [], { related: ['a.ts', 'b.ts'], run: true, passWithNoTests: true }],
  ['dev run', ['run'], { watch: true }],
])('vitest %s', ([line, filter, options]) => {
  expect(parseCLI(`vitest ${line}`)).toStrictEqual({ filter, options })
})

test.for([
  ['--reportr=dot', 'Unknown option `--reportr`. Did you mean --reporter?'],
  ['--sequence.shufle', 'Did you mean --sequence.shuffle?'],
  ['--expect', 'Use one of: --expect.requireAssertions'],
  ['--shard --run', '--shard needs a value'],
  ['--no-globals=1', '--no-globals takes no value'],
  ['--outputFile=a --outputFile.json=b', 'cannot be combined'],
  ['--outputFile.__proto__.x=1', 'Unknown option'],
])('vitest %s is refused', ([line, message]) => {
  expect(() => parseCLI(`vitest ${line}`)).toThrow(message)
})

test('unknown flags are kept on request', () => {
  expect(parseCLI(['vitest', '--my-flag=3'], { allowUnknownOptions: true }).options).toEqual({ myFlag: 3 })
})

test('every flag has a kebab-case form, and a row in the expanded help', () => {
  const help = helpText(['--help', '--expand-help'])
  for (const { name } of flags) {
    expect(
      parseCLI(['vitest', `--${name.replace(/(?<=[a-z])[A-Z]/g, letter => `-${letter.toLowerCase()}`)}=1`]),
    ).toEqual(parseCLI(['vitest', `--${name}=1`]))
    expect(help).toContain(`--${name} `)
  }
})

test('any command line is read, or refused as a mistake', () => {
  const word = fc.oneof(
    fc.constantFrom(...flags.map(flag => `--${flag.name}`), '--', '-', '--no-', '=', '--.', '--coverage.thresholds..a'),
    fc.string(),
  )
  fc.assert(
    fc.property(fc.array(fc.array(word, { minLength: 1, maxLength: 2 }).map(parts => parts.join(''))), words => {
      let outcome = 'read'
      try {
        parseCLI(['vitest', ...words])
      } catch (error) {
        outcome = error.code
      }
      expect(['read', 'INVALID_ARGUMENTS']).toContain(outcome)
    }),
    { seed: 13, numRuns: 1000 },
  )
})
