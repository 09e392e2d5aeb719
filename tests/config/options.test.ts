import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { checkOptions } from '../../src/config/check.js'
import { withDefaults } from '../../src/config/defaults.js'
import { options, optionSections } from '../../src/config/options.js'

function warningsFor(given) {
  const warnings = []
  checkOptions(given, { origin: 'in a.config.js', warn: message => warnings.push(message) })
  return warnings
}

test('the manual lists every option as the table has it', async () => {
  const path = `${import.meta.dirname}/../../docs/config.md`
  const code = text => `\`${text}\``
  const row = ([name, { description, kind, flag, scope = '', defaultNote = '', default: value }]) =>
    [
      code(name),
      description.replace(/[*_<]/g, '\\$&'),
      kind.expected,
      value === undefined ? defaultNote : code(value === Infinity ? value : JSON.stringify(value)),
      flag
        ? code([flag.short && `-${flag.short},`, `--${flag.name ?? name}`, flag.argument].filter(Boolean).join(' '))
        : '',
      scope,
    ]
      .map(cell => cell.replaceAll('|', '\\|'))
      .join(' | ')
  const tables = Object.entries(optionSections).map(([title, table]) =>
    [
      `\n### ${title}\n`,
      '| Option | Meaning | Takes | Default | Flag | Projects |',
      '|---|---|---|---|---|---|',
      ...Object.entries(table).map(entry => `| ${row(entry)} |`),
    ].join('\n'),
  )
  const [prose] = readFileSync(path, 'utf8').match(/^[^]*?-->\n/)
  await expect(`${prose}${tables.join('\n')}\n`).toMatchFileSnapshot(path)
})

test('every default passes its own check', () => {
  expect(warningsFor(withDefaults({}))).toEqual([])
  expect(
    Object.entries(options).filter(([, option]) => 'default' in option && !option.kind.accepts(option.default)),
  ).toEqual([])
})

test('defaults fill the gaps beside given values, and leave the given object alone', () => {
  const given = Object.freeze({ coverage: Object.freeze({ clean: false }), css: true, retry: 2 })
  expect(withDefaults(given)).toMatchObject({
    coverage: { clean: false, provider: 'v8' },
    css: true,
    retry: 2,
    pool: 'forks',
  })
  expect(withDefaults({}).exclude).not.toBe(withDefaults({}).exclude)
})

describe('a value of the wrong kind', () => {
  test.each([
    [{ hookTimeout: '10s' }, 'hookTimeout', 'a number'],
    [{ execArgv: '--expose-gc' }, 'execArgv', 'a list of strings'],
    [{ maxWorkers: 0 }, 'maxWorkers', 'a positive number or a percentage'],
    [{ isolate: 'yes' }, 'isolate', 'true or false or "fresh"'],
    [{ sequence: 'list' }, 'sequence', 'an object'],
    [{ sequence: { shuffle: { files: 1 } } }, 'sequence.shuffle.files', 'a boolean'],
    [{ coverage: { thresholds: { lines: '80' } } }, 'coverage.thresholds.lines', 'a number'],
  ])('%j is refused by name', (given, name, expected) => {
    expect(() => warningsFor(given)).toThrow(`The option "${name}" in a.config.js must be ${expected}, but it is `)
  })
})

test('an option that Vitest 4 dropped is named with its replacement', () => {
  expect(warningsFor({ environmentMatchGlobs: [], deps: { inline: ['a'] } })).toEqual([
    expect.stringMatching(/"environmentMatchGlobs" .* Use "projects"/),
    'The option "deps.inline" in a.config.js was dropped in Vitest 4 and has no effect. Use "server.deps.inline".',
  ])
})

test('an unknown option is named with its nearest neighbour, if one is near', () => {
  expect(warningsFor({ setupfile: [], coverage: { exlude: [] }, zebra: 1, constructor: 1 })).toEqual([
    expect.stringMatching(/"setupfile" .* Did you mean "setupFiles"\?$/),
    expect.stringMatching(/"coverage.exlude" .* Did you mean "coverage.exclude"\?$/),
    'The option "zebra" in a.config.js is unknown and has no effect.',
    expect.stringContaining('"constructor"'),
  ])
})

test('open objects, empty values and implemented experiments give no warning', () => {
  expect(
    warningsFor({
      coverage: { thresholds: { 'src/**': { lines: 1 } } },
      env: { A: '1' },
      bail: null,
      nope: undefined,
      experimental: { viteModuleRunner: true },
    }),
  ).toEqual([])
})

test('an experiment that is not implemented is named', () => {
  expect(warningsFor({ experimental: { viteModuleRunner: false } })).toEqual([
    expect.stringMatching(/"experimental.viteModuleRunner" .* not implemented/),
  ])
})
