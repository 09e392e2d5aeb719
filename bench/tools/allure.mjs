import { readdirSync } from 'node:fs'
import { hasOneFailure } from './project.mjs'

export const allure = {
  name: 'allure',
  package: 'allure-vitest',
  packages: { 'allure-vitest': '3.12.2', 'allure-js-commons': '3.12.2' },
  majors: [4, 5],
  files: () => ({
    'vitest.config.js': `export default { test: { setupFiles: 'allure-vitest/setup', reporters: ['default', 'allure-vitest/reporter'] } }`,
    'cart.test.js': `import * as allure from 'allure-js-commons'
import { describe, expect, test } from 'vitest'
describe('cart', () => {
  test('adds', async () => {
    await allure.epic('Checkout')
    await allure.step('add a pen', () => allure.attachment('receipt', 'one pen', 'text/plain'))
  })
  test('fails', () => expect(1 + 2).toBe(4))
})`,
  }),
  checks: {
    'results, steps, attachments': {
      async run(project) {
        const code = await project.run('vitest', ['run'])
        const names = readdirSync(project.path('allure-results')).filter(name => name.endsWith('-result.json'))
        const results = names.map(name => project.json(`allure-results/${name}`))
        const byTest = pick => Object.fromEntries(results.map(result => [result.fullName, pick(result)]))
        const outline = ({ name, status, steps = [], attachments = [] }) => ({
          name,
          status,
          steps: steps.map(outline),
          attached: attachments.map(({ source }) => project.read(`allure-results/${source}`)),
        })
        return {
          code,
          tests: byTest(({ status }) => status),
          steps: byTest(outline),
          messages: byTest(({ statusDetails }) => statusDetails.message),
          labels: byTest(({ labels }) => labels.filter(({ name }) => name !== 'thread')),
        }
      },
      shows: hasOneFailure,
    },
  },
}
