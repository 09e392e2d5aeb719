import { hasOneFailure } from './project.mjs'

const target = {
  async run(project) {
    const code = await project.run('nx', ['run', 'cart:test', '--skip-nx-cache'], { CI: 'true' })
    return { code, tests: project.tests('libs/cart/report.json') }
  },
  shows: hasOneFailure,
}

export const nx = {
  name: 'nx',
  package: '@nx/vitest',
  packages: { '@nx/vitest': '24.0.6', 'nx': '24.0.6', 'typescript': '5.9.3', 'vite': '8.4.5' },
  majors: [4, 5],
  files: () => ({
    'nx.json': JSON.stringify({
      analytics: false,
      neverConnectToCloud: true,
      plugins: [{ plugin: '@nx/vitest', options: { testTargetName: 'test' } }],
    }),
    'libs/cart/project.json': JSON.stringify({ name: 'cart' }),
    'libs/cart/vitest.config.js': `import { defineConfig } from 'vitest/config'
export default defineConfig({
  root: import.meta.dirname,
  test: { watch: false, reporters: ['default', 'json'], outputFile: 'report.json' },
})`,
    'libs/cart/cart.test.js': `import { expect, test } from 'vitest'
test('adds', () => expect(1 + 2).toBe(3))
test('fails', () => expect(1 + 2).toBe(4))`,
  }),
  checks: { 'an inferred target': target },
}
