// Writes the benchmark projects into DIR, a folder whose node_modules holds a runner and the
// packages that hosts.mjs lists. The tests use globals, so every runner reads the same files.
//
//   node workloads.mjs DIR [SCALE]
import { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'

const root = resolve(process.argv[2] ?? '.')
const scale = Number(process.argv[3] ?? 1)
const times = (n, make) => Array.from({ length: n }, (_, i) => make(i))

function project(name, options, files) {
  rmSync(join(root, name), { recursive: true, force: true })
  const config = `export default ${JSON.stringify({ test: { globals: true, ...options } }, null, 2)}\n`
  const all = { 'package.json': '{ "type": "module" }\n', 'vitest.config.ts': config, ...files }
  for (const [path, text] of Object.entries(all)) {
    mkdirSync(dirname(join(root, name, path)), { recursive: true })
    writeFileSync(join(root, name, path), text)
  }
}

// Module i imports two earlier ones, so each test file loads a graph of about a dozen modules.
function ledger(i) {
  const parents = i === 0 ? [] : [...new Set([Math.floor(i / 2), Math.floor(i / 3)])]
  return `${parents.map(p => `import { rate${p} } from './ledger${p}'`).join('\n')}
export interface Entry${i} { id: number, amount: number, tags: string[] }
export const rate${i}: number = ${[i % 7, ...parents.map(p => `rate${p} % 3`)].join(' + ')}
export class Ledger${i} {
  private entries: Entry${i}[] = []
  add(amount: number, ...tags: string[]): this {
    if (!Number.isFinite(amount)) throw new RangeError('amount must be finite')
    this.entries.push({ id: this.entries.length, amount, tags })
    return this
  }
  total(): number { return this.entries.reduce((sum, entry) => sum + entry.amount, 0) }
  tagged(tag: string): Entry${i}[] { return this.entries.filter(entry => entry.tags.includes(tag)) }
}
`
}

const ledgerTests = i => `describe('ledger ${i}', () => {
  it.each([1, 2, 3, 4, 5, 6, 7])('totals %i', (n) => {
    expect(new Ledger${i}().add(n).add(n * 2).total()).toBe(n * 3)
  })
  it('filters by tag', () => {
    expect(new Ledger${i}().add(1, 'a').add(2, 'b').tagged('b')).toEqual([{ id: 1, amount: 2, tags: ['b'] }])
  })
  it('rejects NaN', () => { expect(() => new Ledger${i}().add(NaN)).toThrow('finite') })
  it('has a rate', async () => { await expect(Promise.resolve(rate${i})).resolves.toBeGreaterThanOrEqual(0) })
})
`
const ledgers = n => Object.fromEntries(times(n, i => [`src/ledger${i}.ts`, ledger(i)]))
const unitTests = n =>
  Object.fromEntries(
    times(n, i => [
      `test/ledger${i}.test.ts`,
      `import { Ledger${i}, rate${i} } from '../src/ledger${i}'\n${ledgerTests(i)}`,
    ]),
  )

project('one', {}, { ...ledgers(1), ...unitTests(1) })
project('unit', {}, { ...ledgers(200 * scale), ...unitTests(200 * scale) })

project(
  'barrel',
  {},
  {
    ...ledgers(300),
    'src/dates.ts': `import { addDays, format } from 'date-fns'
export const dueDate = (from: Date): string => format(addDays(from, 30), 'yyyy-MM-dd')
`,
    'src/index.ts': `${times(300, i => `export * from './ledger${i}'`).join('\n')}\nexport * from './dates'\n`,
    ...Object.fromEntries(
      times(40 * scale, n => [
        `test/barrel${n}.test.ts`,
        `import { Ledger${n % 300}, dueDate, rate${n % 300} } from '../src'\n${ledgerTests(n % 300)}
it('is due in 30 days', () => { expect(dueDate(new Date(2024, 0, 1))).toBe('2024-01-31') })\n`,
      ]),
    ),
  },
)

project(
  'dom',
  { environment: 'jsdom', setupFiles: ['./setup.ts'] },
  {
    'tsconfig.json': '{ "compilerOptions": { "jsx": "react-jsx" } }\n',
    'setup.ts': `import * as matchers from '@testing-library/jest-dom/matchers'
const { default: _, ...named } = matchers as Record<string, any>
expect.extend(named)
`,
    ...Object.fromEntries(
      times(40 * scale, i => [
        [
          `src/Counter${i}.tsx`,
          `import { useState } from 'react'
export function Counter${i}({ label }: { label: string }) {
  const [count, setCount] = useState(${i})
  return <section><h2>{label}</h2><output>{count}</output><button onClick={() => setCount(count + 1)}>Add</button></section>
}
`,
        ],
        [
          `test/Counter${i}.test.tsx`,
          `import { fireEvent, render, screen } from '@testing-library/react'
import { Counter${i} } from '../src/Counter${i}'
it.each(['a', 'b', 'c', 'd', 'e'])('counts under %s', (label) => {
  render(<Counter${i} label={label} />)
  fireEvent.click(screen.getByRole('button', { name: 'Add' }))
  expect(screen.getByText(label)).toBeInTheDocument()
  expect(screen.getByRole('status')).toHaveTextContent('${i + 1}')
})
`,
        ],
      ]).flat(),
    ),
  },
)

// An application's suite: a Vite plugin, a large component library, a network mock and a mocked module.
project(
  'app',
  {},
  {
    'vitest.config.ts': `import react from '@vitejs/plugin-react'
export default { plugins: [react()], test: { globals: true, environment: 'jsdom', setupFiles: ['./setup.ts'], testTimeout: 60_000 } }
`,
    'setup.ts': `import '@testing-library/jest-dom/vitest'
import { server } from './test/server'
beforeAll(() => server.listen())
afterEach(() => server.resetHandlers())
afterAll(() => server.close())
`,
    'test/server.ts': `import { HttpResponse, http } from 'msw'
import { setupServer } from 'msw/node'
export const server = setupServer(http.get('http://localhost/orders/:page', ({ params }) => HttpResponse.json([{ id: 1, name: \`tea \${params.page}\` }])))
`,
    'src/track.ts': `export function track(event: string): void { throw new Error(\`\${event} left the test\`) }\n`,
    ...ledgers(150),
    'src/ledgers.ts': `${times(150, i => `export * from './ledger${i}'`).join('\n')}\n`,
    ...Object.fromEntries(
      times(24 * scale, i => [
        [
          `src/Orders${i}.tsx`,
          `import { Button, List, ListItem, TextField, Typography } from '@mui/material'
import { useQuery } from '@tanstack/react-query'
import { format } from 'date-fns'
import { useState } from 'react'
import { Ledger${i % 150} } from './ledgers'
import { track } from './track'
export function Orders${i}() {
  const [note, setNote] = useState('')
  const { data = [] } = useQuery<{ id: number, name: string }[]>({ queryKey: ['orders'], queryFn: async () => (await fetch('http://localhost/orders/${i}')).json() })
  return <section>
    <Typography variant="h2">{format(new Date(2024, 0, 2), 'd MMM')}: {new Ledger${i % 150}().add(${i}).total()}</Typography>
    <List>{data.map(order => <ListItem key={order.id}>{order.name}</ListItem>)}</List>
    <TextField label="Note" value={note} onChange={event => setNote(event.target.value)} />
    <Button onClick={() => track(note)}>Save</Button>
  </section>
}
`,
        ],
        [
          `test/Orders${i}.test.tsx`,
          `import { QueryClient, QueryClientProvider } from '@tanstack/react-query'
import { render, screen } from '@testing-library/react'
import userEvent from '@testing-library/user-event'
import { Orders${i} } from '../src/Orders${i}'
import { track } from '../src/track'
vi.mock('../src/track')
beforeEach(() => { render(<QueryClientProvider client={new QueryClient()}><Orders${i} /></QueryClientProvider>) })
it('has a title', () => { expect(screen.getByRole('heading')).toHaveTextContent('2 Jan: ${i}') })
it('lists the orders', async () => { expect(await screen.findByText('tea ${i}', {}, { timeout: 30_000 })).toBeInTheDocument() })
it('saves a note', async () => {
  await userEvent.type(screen.getByLabelText('Note'), 'ok')
  await userEvent.click(screen.getByText('Save'))
  expect(track).toHaveBeenCalledWith('ok')
})
`,
        ],
      ]).flat(),
    ),
  },
)

// Zod publishes its own Vitest suite inside its npm package.
const zod = join(root, 'node_modules/zod')
if (existsSync(join(zod, 'src'))) {
  project('zod', { globals: false, include: ['src/**/*.test.ts'] }, {})
  cpSync(join(zod, 'src'), join(root, 'zod/src'), { recursive: true })
}
