// Times 50 matching `toMatchScreenshot` assertions beside Vitest. Both compare with the references that Vitest wrote.
//
//   node bench/screenshots.mjs [--runs=3]
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { browserConfig, runInBrowser } from './browser-projects.mjs'
import { median, tuttiHost, vitestHost, writeFiles } from './hosts.mjs'

const { values } = parseArgs({ options: { runs: { type: 'string', default: '3' } } })
const [FOLDER, TESTS] = ['browser-screenshots', 50]

const source = `import { expect, test } from 'vitest'
import { page } from 'vitest/browser'

test.each(Array.from({ length: ${TESTS} }, (_, index) => index))('card %i', async (index) => {
  document.body.innerHTML = \`<article style="margin: 10.5px; padding: 16px; width: 360px; border-radius: 9px; font: 15px sans-serif;
    background: linear-gradient(hsl(\${index * 7} 70% 85%), white)"><h2>Order \${index}</h2><p>Two teas and a scone.</p><button>Pay</button></article>\`
  await expect(page.getByRole('article')).toMatchScreenshot()
})`

const [tutti, vitest] = [tuttiHost(), vitestHost()]
for (const host of [tutti, vitest])
  writeFiles(join(host, FOLDER), {
    'package.json': '{ "type": "module" }',
    'vitest.config.js': browserConfig(),
    'cards.test.js': source,
  })
await runInBrowser(vitest, FOLDER, TESTS, ['--update'])
cpSync(join(vitest, FOLDER, '__screenshots__'), join(tutti, FOLDER, '__screenshots__'), { recursive: true })

async function measure(host) {
  const { ok, seconds, report } = await runInBrowser(host, FOLDER, TESTS)
  if (!ok) throw new Error(`Not every assertion matched in ${join(host, FOLDER)}.`)
  return {
    run: seconds,
    assertions: report.testResults[0].assertionResults.reduce((sum, test) => sum + test.duration, 0) / 1000,
  }
}

const rounds = []
while (rounds.length < Number(values.runs)) rounds.push([await measure(vitest), await measure(tutti)])
for (const part of ['assertions', 'run']) {
  const [reference, own] = [0, 1].map(index => median(rounds.map(round => round[index][part])))
  console.log(
    `${TESTS} screenshots, the ${part}: Vitest ${reference.toFixed(2)} s; Tutti ${own.toFixed(2)} s (${(own / reference).toFixed(2)} of the time)`,
  )
}
