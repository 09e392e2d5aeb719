import { chromium, hasOneFailure, isPartlyCovered } from './project.mjs'

const FRAMEWORK = ['common', 'compiler', 'compiler-cli', 'core', 'platform-browser']

function ngTest(...args) {
  const isCovered = args.includes('--coverage')
  return {
    args,
    async run(project) {
      const code = await project.run('ng', ['test', '--no-watch', ...args], { CHROME_BIN: chromium })
      const coverage = isCovered ? project.coverage('coverage/shop/coverage-summary.json') : undefined
      return { code, tests: project.tests(), coverage }
    },
    shows: result => hasOneFailure(result) && (!isCovered || isPartlyCovered(result)),
  }
}

const architect = {
  build: { builder: '@angular/build:application', options: { browser: 'src/main.ts', tsConfig: 'tsconfig.json' } },
  test: {
    builder: '@angular/build:unit-test',
    options: {
      buildTarget: 'shop:build',
      tsConfig: 'tsconfig.json',
      runnerConfig: 'vitest-base.config.js',
      reporters: ['default', ['json', { outputFile: 'report.json' }]],
      coverageReporters: ['json-summary'],
    },
  },
}

export const angular = {
  name: 'angular',
  package: '@angular/build',
  packages: {
    '@angular/build': '22.3.2',
    '@angular/cli': '22.3.2',
    ...Object.fromEntries(FRAMEWORK.map(name => [`@angular/${name}`, '22.3.4'])),
    'jsdom': '26.1.0',
    'playwright': '1.66.1',
    'rxjs': '^7.8',
    'tslib': '^2.8',
    'typescript': '~6.0',
  },
  satellites: ['coverage-v8', 'browser-playwright'],
  majors: [4, 5],
  files: () => ({
    'angular.json': JSON.stringify({
      version: 1,
      cli: { analytics: false },
      projects: { shop: { projectType: 'application', root: '', sourceRoot: 'src', architect } },
    }),
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        strict: true,
        skipLibCheck: true,
        target: 'ES2022',
        module: 'preserve',
        types: ['vitest/globals'],
      },
      include: ['src'],
    }),
    'vitest-base.config.js': 'export default { test: { coverage: { reportOnFailure: true } } }',
    'src/main.ts': `import { bootstrapApplication } from '@angular/platform-browser'
import { App } from './app'
void bootstrapApplication(App)`,
    'src/cart.ts': `import { computed, Injectable, signal } from '@angular/core'

@Injectable({ providedIn: 'root' })
export class Cart {
  readonly prices = signal<number[]>([])
  readonly total = computed(() => this.prices().reduce((sum, price) => sum + price, 0))
  add(price: number): void {
    if (price < 0) throw new RangeError('A price cannot be negative')
    this.prices.update(prices => [...prices, price])
  }
  empty(): void {
    this.prices.set([])
  }
}`,
    'src/app.html': `<button (click)="cart.add(5)">Add</button>
@if (cart.total() > 0) {
  <p>{{ cart.total() }}</p>
}`,
    'src/app.ts': `import { Component, inject } from '@angular/core'
import { Cart } from './cart'

@Component({ selector: 'app-root', templateUrl: './app.html', styles: 'p { color: red }' })
export class App {
  protected readonly cart = inject(Cart)
}`,
    'src/cart.spec.ts': `import { TestBed } from '@angular/core/testing'
import { Cart } from './cart'

describe('Cart', () => {
  it('adds up', async () => {
    const cart = TestBed.inject(Cart)
    for (const price of [1, 2]) cart.add(price)
    expect({ ...{ total: cart.total() } }).toEqual({ total: 3 })
  })
  it('fails', () => expect(TestBed.inject(Cart).total()).toBe(1))
})`,
    'src/app.spec.ts': `import { TestBed } from '@angular/core/testing'
import { App } from './app'

it('shows the total', async () => {
  const fixture = TestBed.createComponent(App)
  await fixture.whenStable()
  fixture.nativeElement.querySelector('button').click()
  await fixture.whenStable()
  expect({ ...{ text: fixture.nativeElement.querySelector('p').textContent } }).toEqual({ text: '5' })
})`,
  }),
  checks: {
    '`ng test`': ngTest(),
    '`--coverage`': ngTest('--coverage'),
    '`--browsers`': ngTest('--browsers=ChromiumHeadless'),
    '`--browsers --coverage`': ngTest('--browsers=ChromiumHeadless', '--coverage'),
  },
}
