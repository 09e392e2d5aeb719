// Static reports of 5,000 and 50,000 tests in Chromium: the time until the tree is painted, and until a search is.
// The aims are 2 s and 200 ms for the larger one. It needs `chromium` on PATH.
//
//   node bench/ui.mjs
import { execFileSync } from 'node:child_process'
import { rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { chromium } from 'playwright'
import { median, timeRunner, tuttiHost, writeFiles } from './hosts.mjs'

const RUNS = 5
const TESTS_PER_FILE = 500
const host = tuttiHost()

async function writeReport(count) {
  const folder = `ui-${count}`
  const file = `for (let suite = 0; suite < ${TESTS_PER_FILE / 20}; suite++) describe('feature ' + suite, () => {
    for (let i = 0; i < 20; i++) test('handles case ' + (i === 19 ? 'nineteen' : i), () => expect(suite % 5 + i).not.toBe(0))
  })`
  rmSync(join(host, folder), { recursive: true, force: true })
  writeFiles(
    join(host, folder),
    Object.fromEntries(Array.from({ length: count / TESTS_PER_FILE }, (_, index) => [`module-${index}.test.js`, file])),
  )
  await timeRunner(host, folder, ['run', '--globals', '--reporter=html'])
  return join(host, folder, 'html/index.html')
}

/** Runs in the page. A message posted in a frame's callback arrives once that frame is painted. */
function installClock() {
  window.paintedWhen = isReady =>
    new Promise(resolve => {
      const check = () =>
        requestAnimationFrame(() => {
          if (!isReady()) return check()
          const { port1, port2 } = new MessageChannel()
          port1.addEventListener('message', () => resolve(performance.now()))
          port1.start()
          port2.postMessage(null)
        })
      check()
    })
  window.firstPaint = window.paintedWhen(() => document.querySelector('[role=treeitem]'))
}

/** Runs in the page. */
async function timeSearch([text, footer]) {
  const start = performance.now()
  Object.assign(document.querySelector('[type=search]'), { value: text }).dispatchEvent(new Event('input'))
  return (await window.paintedWhen(() => document.querySelector('footer').textContent.startsWith(footer))) - start
}

async function measure(browser, path, count) {
  const page = await browser.newPage()
  await page.addInitScript(installClock)
  await page.goto(pathToFileURL(path).href)
  const paint = await page.evaluate(() => window.firstPaint)
  // One search keeps every test, which makes the most rows, and one keeps a twentieth.
  const searches = []
  for (const [text, kept] of [
    ['handles', count],
    ['handles nineteen', count / 20],
  ]) {
    searches.push(await page.evaluate(timeSearch, [text, `${kept.toLocaleString('en-US')} of`]))
  }
  await page.close()
  return { paint, filter: Math.max(...searches) }
}

const executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim()
const browser = await chromium.launch({ executablePath, args: process.getuid?.() === 0 ? ['--no-sandbox'] : [] })
const results = []
for (const count of [5000, 50_000]) {
  const path = await writeReport(count)
  const runs = []
  for (let run = 0; run < RUNS; run++) runs.push(await measure(browser, path, count))
  const [paint, filter] = ['paint', 'filter'].map(key => median(runs.map(one => one[key])))
  results.push({ paint, filter })
  console.log(
    `${count} tests, ${(statSync(path).size / 1e6).toFixed(1)} MB: first paint ${paint.toFixed(0)} ms, filter ${filter.toFixed(0)} ms`,
  )
}
await browser.close()
const [small, large] = results
console.log(
  `Ten times the tests: ${(large.paint / small.paint).toFixed(1)} times the first paint, ${(large.filter / small.filter).toFixed(1)} times the filter`,
)
