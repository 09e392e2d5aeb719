import { expect, test } from 'vitest'
import { embed } from '../support/embed.js'
import { bin, createProject } from '../support/project.js'

test('what selects nothing gets a warning with the nearest match', async () => {
  const files = {
    'src/price.js': '',
    'src/cart.test.js': `describe('cart', () => test('adds (twice) a tea', () => {}))`,
    'src/pay/checkout.test.js': `test('pays', () => {})`,
  }
  await embed(files, async ({ expect, open }) => {
    const vitest = await open({ embedded: true })
    const warned = async request => (await vitest.run(request)).warnings?.map(({ kind, nearest }) => [kind, nearest])
    expect(await warned({ filters: ['cart', 'src/pay/'], testNamePattern: 'pays' })).toBe(undefined)
    expect(await warned({ filters: ['cart', 'chekout', '**/pay/*.js', 'src/price.js', 'zebra'] })).toEqual([
      ['filter', 'src/pay/checkout.test.js'],
      ['glob', 'pay/'],
      ['filter', undefined],
      ['filter', undefined],
    ])
    expect(await warned({ related: ['src/prise.js'] })).toEqual([['related', 'src/price.js']])
    expect(await warned({ testNamePattern: 'addz' })).toEqual([['name', 'cart adds (twice) a tea']])
    expect(await warned({ testNamePattern: 'adds (twice)' })).toEqual([['name', 'adds \\(twice\\)']])
  })
})

test('the terminal shows them, an option outside `test`, and hints for missing globals', async () => {
  const { output } = await createProject({
    'vitest.config.js': `export default { environment: 'jsdom', base: '/', css: {} }`,
    'a.test.js': `test('a', () => {})`,
    'b.test.js': `import { test } from 'vitest'; test('b', () => document)`,
  }).cli(['run', '.test', 'b.tset'])
  expect(output.match(/The option .* is outside "test"/g)).toEqual([
    'The option "environment" in vitest.config.js is outside "test"',
  ])
  expect(output).toContain('Warning: The filter "b.tset" matches no test file. Did you mean "b.test.js"?')
  expect(output).toContain(`Hint: Add import { test } from 'vitest', or set test.globals to true.`)
  expect(output).toContain('Hint: "document" needs a DOM.')
})

test('after a green rerun, watch mode names the files that still fail', async () => {
  const project = createProject({
    'red.test.js': `test('a', () => expect(1).toBe(2))`,
    'green.test.js': `test('b', () => {})`,
  })
  const { output } = project.node([bin, '--watch', '--globals'])
  await expect.poll(output, { timeout: 50_000 }).toContain('Watching for file changes')
  expect(output()).not.toContain('Still failing')
  project.write('green.test.js', `test('c', () => {})`)
  await expect.poll(output, { timeout: 50_000 }).toContain('Still failing: red.test.js\n')
})
