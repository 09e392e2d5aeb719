import { relative } from 'pathe'
import { expect, test } from 'vitest'
import { configFile, createProject, expectPasses } from '../support/project.js'

test('the default globs, --exclude, --dir, --root and a negated include decide what is a test file', async () => {
  const found = ['.hidden/a.test.js', 'app/(shop)/[id].spec.tsx', 'app/b.test.mts', 'dist/c.spec.mjs', 'lib/d.test.jsx']
  const ignored = [
    '.git/e.test.js',
    'app/node_modules/dep/f.test.js',
    'lib/test.ts',
    'lib/__tests__/g.ts',
    'lib/h.test-d.ts',
  ]
  const project = createProject(Object.fromEntries([...found, ...ignored].map(path => [path, ''])))
  async function files(...args) {
    const { output } = await project.cli(['list', ...args, '--filesOnly', '--json'])
    return JSON.parse(output)
      .map(({ file }) => relative(project.root, file))
      .sort()
  }
  expect(await files()).toEqual(found)
  expect(await files('--exclude', 'dist/**', '--exclude', '**/*.{jsx,tsx}')).toEqual([found[0], found[2]])
  expect(await files('--dir', 'app')).toEqual([found[1], found[2]])
  project.write(
    'lib/vitest.config.ts',
    configFile({ include: ['**/*.ts', '!**/*.config.ts'], exclude: ['*.test-d.ts'] }),
  )
  expect(await files('--root', 'lib')).toEqual(['lib/__tests__/g.ts', 'lib/test.ts'])
})

test('includeSource runs the tests of a source once, and not for the files that import it', () =>
  expectPasses(2, {
    'vitest.config.js': configFile({ includeSource: ['src/*.ts'] }),
    'src/half.ts': `export const isUnderTest = Boolean(import.meta.vitest)
      import.meta.vitest?.it('inside', () => expect(isUnderTest).toBe(true))`,
    'src/untested.ts': `throw new Error('must not load')`,
    'user.test.ts': `import { isUnderTest } from './src/half'; test('outside', () => expect(isUnderTest).toBe(false))`,
  }))
