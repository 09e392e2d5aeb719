import { hasOneFailure, isPartlyCovered, JSON_REPORT } from './project.mjs'

const check = provider => ({
  args: [provider],
  async run(project) {
    const code = await project.run('vitest', ['run', ...JSON_REPORT], { COLLECTOR: provider })
    const lines = project.read('coverage/lcov.info').match(/^(?:SF|DA|FNDA):.*/gm)
    return { code, tests: project.tests(), coverage: project.coverage(), lines }
  },
  shows: result => hasOneFailure(result) && isPartlyCovered(result),
})

export const monocart = {
  name: 'monocart',
  package: 'vitest-monocart-coverage',
  packages: { 'vitest-monocart-coverage': '4.0.2' },
  majors: [4],
  files: () => ({
    'vitest.config.js': `const coverageReportOptions = {
  provider: process.env.COLLECTOR,
  outputDir: 'coverage',
  reports: ['json-summary', 'lcovonly'],
  sourceFilter: path => path.includes('src/'),
}
const coverage = { enabled: true, reportOnFailure: true, include: ['src/**'], provider: 'custom', coverageReportOptions }
export default { test: { coverage: { ...coverage, customProviderModule: 'vitest-monocart-coverage' } } }`,
    'src/tax.js': `export const rate = country => (country === 'CH' ? 0.08 : 0.2)
export default function unused() {
  return 0
}
`,
    'src/cart.ts': `import { rate } from './tax.js'

export class Cart {
  items: number[] = []
  add(price: number): this {
    if (price < 0) {
      throw new RangeError('A price cannot be negative')
    }
    this.items.push(price)
    return this
  }
  total(country?: string): number {
    const sum = this.items.reduce((all, price) => all + price, 0)
    return country ? sum * (1 + rate(country)) : sum
  }
  async load(): Promise<unknown> {
    return (await import('./tax.js')).default
  }
}
`,
    'test/cart.test.ts': `import { expect, test } from 'vitest'
import { Cart } from '../src/cart'
test('adds up', () => expect(new Cart().add(1).add(2).total()).toBe(3))
test('fails', () => expect(new Cart().total()).toBe(1))`,
    'test/tax.test.ts': `import { expect, test } from 'vitest'
import { Cart } from '../src/cart'
test('adds tax', () => expect(new Cart().add(10).total('DE')).toBe(12))`,
  }),
  checks: { 'V8 report': check('v8'), 'Istanbul report': check('istanbul') },
}
