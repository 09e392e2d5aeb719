// What the benchmarks of Browser Mode share. They need a Chromium on PATH, which both runners use.
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { timeRunner } from './hosts.mjs'

const executablePath = ['chromium', 'chromium-browser', 'google-chrome']
  .flatMap(name => process.env.PATH.split(delimiter).map(folder => join(folder, name)))
  .find(path => existsSync(path))
if (!executablePath) throw new Error('This benchmark needs a Chromium on PATH.')

/** A config whose viewport Vitest does not scale, so that both runners do the same work. */
export function browserConfig({ react = false } = {}) {
  return `import { playwright } from '@vitest/browser-playwright'
${react ? `import react from '@vitejs/plugin-react'` : ''}
export default {
  plugins: [${react ? 'react()' : ''}],
  test: { browser: {
    enabled: true, headless: true, viewport: { width: 640, height: 480 }, instances: [{ browser: 'chromium' }],
    provider: playwright({ launchOptions: ${JSON.stringify({ executablePath })} }),
  } },
}`
}

export function clearCache(host, folder) {
  rmSync(join(host, folder, 'node_modules/.vite'), { recursive: true, force: true })
}

/** One run: its seconds, whether exactly `tests` passed, and its JSON report. */
export async function runInBrowser(host, folder, tests, args = []) {
  const path = join(host, folder, '.report.json')
  rmSync(path, { force: true })
  const seconds = await timeRunner(host, folder, [
    'run',
    '--maxWorkers=2',
    '--reporter=json',
    `--outputFile.json=${path}`,
    ...args,
  ])
  const report = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined
  return { seconds, report, ok: report?.success === true && report.numPassedTests === tests }
}
