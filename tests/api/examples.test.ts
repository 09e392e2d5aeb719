import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { createProject } from '../support/project.js'

const manual = readFileSync(new URL('../../docs/api.md', import.meta.url), 'utf8')

function projectWith(heading) {
  return createProject({
    'example.js': new RegExp(`## ${heading}\n[^]*?\`\`\`js\n([^]*?)\`\`\``).exec(manual)[1],
    'src/price.js': 'export const price = 2',
    'cart.test.js': `import { describe, expect, test } from 'vitest'
      import { price } from './src/price.js'
      describe('cart', () => {
        test('has a price', () => expect(price).toBe(2))
        test('is free', () => { throw new Error('it costs ' + price) })
      })`,
    'user.test.js': `import { test } from 'vitest'\ntest('freezes', () => { Object.freeze(Array.prototype) })`,
  })
}

test.each([
  ['A script', 'cart.test.js > cart > is free: it costs 2\n'],
  ['An editor', 'line 4: cart > has a price\nline 5: cart > is free\npassed\n'],
  ['A build tool', 'cart.test.js failed\n'],
])('the manual\'s example "%s" works', async (heading, output) => {
  expect(await projectWith(heading).node(['example.js']).ended).toMatchObject({ code: 0, output })
})

test("the manual's reporter works", async () => {
  const { output } = await projectWith('A reporter').cli([
    'run',
    '--reporter=./example.js',
    '--watch=false',
    '--maxWorkers=1',
  ])
  expect(output.trim().split('\n')).toEqual([
    'cart.test.js: left its worker clean',
    expect.stringMatching(/^user\.test\.js: /),
  ])
})
