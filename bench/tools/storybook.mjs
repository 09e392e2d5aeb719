import { rmSync } from 'node:fs'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { chromium as launcher } from 'playwright'
import { chromium, vitestRun } from './project.mjs'

const PATIENCE_MS = 240_000

/** Storybook gives a runner 30 s to start, which a busy machine misses. This preload makes that timer wait longer. */
const PATIENT = `const { setTimeout: start } = globalThis
globalThis.setTimeout = Object.assign((work, ms, ...rest) => start(work, ms === 30_000 ? ${PATIENCE_MS} : ms, ...rest), start)`

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

async function until(what, look) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await sleep(250)) if (await look()) return
  throw new Error(`Waited in vain for ${what}`)
}

async function withPanel(project, use) {
  const port = await freePort()
  const origin = `http://127.0.0.1:${port}`
  const flags = [
    '--ci',
    '--host=127.0.0.1',
    `--port=${port}`,
    '--exact-port',
    '--no-version-updates',
    '--disable-telemetry',
  ]
  // Storybook would remember the ticks of an earlier visit.
  rmSync(project.path('node_modules/.cache'), { recursive: true, force: true })
  project.write({ 'patient.mjs': PATIENT })
  const server = project.start('node', ['--import=./patient.mjs', 'node_modules/.bin/storybook', 'dev', ...flags])
  const browser = await launcher.launch({ executablePath: chromium })
  try {
    await until('Storybook to start', () =>
      fetch(`${origin}/index.json`).then(
        ({ ok }) => ok,
        () => false,
      ),
    )
    const page = await browser.newPage({ viewport: { width: 1400, height: 1000 } })
    page.setDefaultTimeout(PATIENCE_MS)
    await page.route(
      url => url.origin !== origin,
      route => route.abort(),
    )
    await page.goto(`${origin}/?path=/story/counter--plain`)
    const keepPage = async () => project.write({ 'page.txt': await page.locator('body').ariaSnapshot() })
    return await use(page).finally(keepPage)
  } finally {
    await browser.close()
    await server.stop()
  }
}

const countingBy = step => `export function next(count) {
  if (count > 100) throw new RangeError('Too many')
  return count + ${step}
}`

/** Runs the stories, then again with coverage, and then has watch mode run them after an edit. */
async function drive(page, project) {
  const panel = page.getByRole('region', { name: 'Component tests' })
  const run = panel.getByRole('button', { name: 'Run tests', exact: true })
  const stories = async () => (await page.getByRole('treegrid').ariaSnapshot()).match(/(?<=row ").*?(?=\. Press|")/g)
  const finished = async () => {
    await panel.getByText(/Ran 3 tests|View .*error|Crashed/).waitFor()
    await run.waitFor()
    return {
      stories: await stories(),
      panel: (await panel.getByRole('list').ariaSnapshot()).match(/(?<=(?:button|link) ").*(?=")/g),
    }
  }

  await page.frameLocator('#storybook-preview-iframe').getByRole('button', { name: '1', exact: true }).waitFor()
  await panel.getByRole('button', { name: 'Expand testing module' }).click()
  await run.click()
  const first = await finished()

  // The end of the first run may overwrite a tick that comes at the same moment.
  const coverage = panel.getByRole('checkbox', { name: 'Coverage' })
  do {
    await coverage.click()
    await page.waitForTimeout(3000)
  } while (!(await coverage.isChecked()))
  await run.click()
  await panel.getByLabel(/% coverage/).waitFor()
  const covered = await finished()

  await panel.getByRole('switch', { name: 'Watch mode' }).click()
  await panel.getByText('Coverage (unavailable)').waitFor()
  project.write({ 'src/next.js': countingBy(2) })
  await until('a run after the edit', async () => `${await stories()}` !== `${covered.stories}`)
  return { first, covered, edited: await finished() }
}

const panel = {
  args: [`${drive}`],
  run: project => withPanel(project, page => drive(page, project)),
  shows: ({ first, edited }) => /1 error/.test(first.panel) && `${first.stories}` !== `${edited.stories}`,
}

export const storybook = {
  name: 'storybook',
  package: '@storybook/addon-vitest',
  packages: {
    '@storybook/addon-vitest': '11.0.5',
    '@storybook/react-vite': '11.0.5',
    'storybook': '11.0.5',
    'playwright': '1.66.1',
    'react': '19.3.1',
    'react-dom': '19.3.1',
    'vite': '8.4.5',
  },
  satellites: ['coverage-v8', 'browser-playwright'],
  majors: [4, 5],
  files: () => ({
    '.storybook/main.js': `export default {
  stories: ['../src/*.stories.jsx'],
  addons: ['@storybook/addon-vitest'],
  framework: '@storybook/react-vite',
  core: { disableTelemetry: true, disableWhatsNewNotifications: true },
}`,
    '.storybook/preview.js': `export default { args: { start: 1 } }`,
    'vitest.config.js': `import { storybookTest } from '@storybook/addon-vitest/vitest-plugin'
import { playwright } from '@vitest/browser-playwright'
const provider = playwright({ launchOptions: { executablePath: ${JSON.stringify(chromium)} } })
const browser = { enabled: true, headless: true, provider, instances: [{ browser: 'chromium' }] }
const optimizeDeps = { include: ['react', 'react/jsx-dev-runtime'] }
const stories = { extends: true, optimizeDeps, plugins: [storybookTest()], test: { name: 'storybook', browser, testTimeout: 120_000 } }
export default { test: { projects: [stories], coverage: { include: ['src/next.js'] } } }`,
    'src/next.js': countingBy(1),
    'src/Counter.jsx': `import { useState } from 'react'
import { next } from './next'
export function Counter({ start, onChange }) {
  const [count, setCount] = useState(start)
  const increase = () => {
    setCount(next(count))
    onChange(next(count))
  }
  return <button onClick={increase}>{count}</button>
}`,
    'src/Counter.stories.jsx': `import { expect, fn } from 'storybook/test'
import { Counter } from './Counter'
export default { title: 'Counter', component: Counter, args: { onChange: fn() } }
export const Plain = {}
const clickAndFind = count => async ({ args, canvas, userEvent }) => {
  await userEvent.click(canvas.getByRole('button'))
  await expect(args.onChange).toHaveBeenCalledWith(count)
}
export const ByOne = { play: clickAndFind(2) }
export const ByTwo = { play: clickAndFind(3) }`,
  }),
  checks: { '`vitest run`': vitestRun(), '`--coverage`': vitestRun('--coverage'), 'the panel': panel },
}
