/** Three test files that reach `src/rate.ts` in different ways, and one that imports only its type. */
export const importGraph = {
  'vitest.config.js': `export default { resolve: { alias: { '@': import.meta.dirname + '/src' } } }`,
  'src/rate.ts': 'export const rate = 2\nexport type Rate = number',
  'src/price.ts': `export { rate as price } from './rate'`,
  'src/name.ts': `export const name = 'shop'`,
  'direct.test.ts': `import { rate } from './src/rate'; test('direct', () => expect(rate).toBeDefined())`,
  'aliased.test.ts': `import { price } from '@/price'; test('aliased', () => expect(price).toBe(2))`,
  'lazy.test.ts': `test('lazy', () => import('./src/price'))`,
  'name.test.ts': `import { name } from './src/name'; import type { Rate } from './src/rate'; test('name', () => expect(name).toBeDefined())`,
}
