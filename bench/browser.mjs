// Times 40 files of React component tests in Chromium beside Vitest, then looks for flakes in runs from a cold cache.
//
//   node bench/browser.mjs [--runs=3] [--cold-runs=20]
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { browserConfig, clearCache, runInBrowser } from './browser-projects.mjs'
import { median, tuttiHost, vitestHost, writeFiles } from './hosts.mjs'

const { values } = parseArgs({
  options: { 'runs': { type: 'string', default: '3' }, 'cold-runs': { type: 'string', default: '20' } },
})
const [FOLDER, FILES, TESTS] = ['browser-react', 40, 120]

const component = index => `import { useState } from 'react'
import styles from './list.module.css'

export function List({ initial = [] }: { initial?: string[] }) {
  const [items, setItems] = useState(initial)
  const [draft, setDraft] = useState('')
  return <section className={styles.list}>
    <h2>List ${index}</h2>
    <label>Item <input value={draft} onChange={event => setDraft(event.target.value)} /></label>
    <button onClick={() => setItems([...items, draft])}>Add</button>
    <ul>{items.map(item => <li key={item}>{item} <button onClick={() => setItems(items.filter(one => one !== item))}>Remove {item}</button></li>)}</ul>
  </section>
}`

const tests = index => `import { expect, test } from 'vitest'
import { render } from 'vitest-browser-react'
import { List } from './List${index}'

test('renders', async () => {
  const screen = await render(<List initial={['tea']} />)
  await expect.element(screen.getByRole('heading')).toHaveTextContent('List ${index}')
  await expect.element(screen.getByRole('listitem')).toBeVisible()
})

test('adds', async () => {
  const screen = await render(<List />)
  await screen.getByLabelText('Item').fill('milk')
  await screen.getByRole('button', { name: 'Add' }).click()
  await expect.element(screen.getByRole('listitem')).toHaveTextContent('milk')
})

test('removes', async () => {
  const screen = await render(<List initial={['tea', 'jam']} />)
  await screen.getByRole('button', { name: 'Remove tea' }).click()
  await expect.element(screen.getByText('tea')).not.toBeInTheDocument()
})`

const [tutti, vitest] = [tuttiHost(), vitestHost()]
for (const host of [tutti, vitest]) {
  writeFiles(join(host, FOLDER), {
    'package.json': '{ "type": "module" }',
    'vitest.config.js': browserConfig({ react: true }),
    'src/list.module.css': '.list { padding: 8px }',
    ...Object.fromEntries(
      Array.from({ length: FILES }, (_, index) => [
        [`src/List${index}.tsx`, component(index)],
        [`src/List${index}.test.tsx`, tests(index)],
      ]).flat(),
    ),
  })
}

async function measure(host, { cold }) {
  if (cold) clearCache(host, FOLDER)
  return runInBrowser(host, FOLDER, TESTS)
}

if (Number(values.runs) > 0) {
  // Vitest is timed at its best, with its dependencies bundled.
  await measure(vitest, { cold: false })
  const rounds = []
  while (rounds.length < Number(values.runs))
    rounds.push([
      await measure(vitest, { cold: false }),
      await measure(tutti, { cold: true }),
      await measure(tutti, { cold: false }),
    ])
  if (rounds.flat().some(run => !run.ok))
    throw new Error(
      `A timed run did not pass its ${TESTS} tests: ${JSON.stringify(rounds.map(round => round.map(run => run.ok)))}`,
    )
  const [reference, cold, warm] = [0, 1, 2].map(index => median(rounds.map(round => round[index].seconds)))
  const describe = seconds => `${seconds.toFixed(2)} s (${(reference / seconds).toFixed(1)}x)`
  console.log(`${FILES} React files: Vitest ${reference.toFixed(2)} s; warm ${describe(warm)}; cold ${describe(cold)}`)
}

let flakes = 0
for (let run = 0; run < Number(values['cold-runs']); run++) flakes += (await measure(tutti, { cold: true })).ok ? 0 : 1
console.log(`${values['cold-runs']} runs from a cold cache: ${flakes} failed`)
process.exitCode = flakes > 0 ? 1 : 0
