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
        test.each([1, 2])('has %i', () => {})
        test('is free', () => { throw new Error('it costs ' + price) })
      })`,
    'user.test.js': `import { test } from 'vitest'\ntest('freezes', () => { Object.freeze(Array.prototype) })`,
  })
}

const OUTPUTS = {
  'A script': 'cart.test.js > cart > is free: it costs 2\n',
  'An editor':
    'line 4: cart > has a price\nline 5: cart > has %i\nline 6: cart > is free\nhas a price skipped\nhas 1 skipped\nhas 2 skipped\nis free failed\n',
  'A build tool': 'cart.test.js failed\n',
  'Several workspaces': 'north in north\nsouth in south\n',
  'Unsaved buffers': 'costs 0\n',
  'Debugging': 'cart.test.js waits at 127.0.0.1\ninterrupted\n',
  'Runs': 'true 100\n',
}

test('no example of the manual is left out here', () => {
  expect(manual.match(/^```js$/gm)).toHaveLength(Object.keys(OUTPUTS).length + 1)
})

test.each(Object.entries(OUTPUTS))('the manual\'s example "%s" works', async (heading, output) => {
  const project = projectWith(heading)
  const named = `import { test } from 'vitest'\ntest(process.env.SHOP + ' in ' + require('path').basename(process.cwd()), () => {})`
  if (heading === 'Several workspaces') for (const name of ['north', 'south']) project.write(`${name}/a.test.js`, named)
  expect(await project.node(['example.js']).ended).toMatchObject({ code: 0, output })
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
