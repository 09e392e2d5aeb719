import { expect, test } from 'vitest'
import { embed } from '../support/embed.js'
import { bin } from '../support/project.js'
import { editedProject, firstEdits, randomSteps } from '../support/random-edits.js'

// For a long run: EDIT_STEPS=200 EDIT_SEED=2 node bin/tutti.js run random-edits
const STEPS = Number(process.env.EDIT_STEPS ?? 4)
const SEED = Number(process.env.EDIT_SEED ?? 1)

async function compareRuns({ open, fs, resolve, load, byTest, expect }) {
  const [{ spawnSync }, { dirname }] = await Promise.all(['node:child_process', 'node:path'].map(load))
  const { bin, steps } = JSON.parse(fs.readFileSync('steps.json', 'utf8'))
  const apply = ({ kind, path, text, target }) => {
    if (kind === 'link' || kind === 'remove') fs.rmSync(path, { force: true })
    if (kind === 'link') fs.symlinkSync(resolve(target), path)
    if (kind === 'swap')
      for (const names of [
        [path, 'aside'],
        [target, path],
        ['aside', target],
      ])
        fs.renameSync(...names)
    if (kind !== 'write') return
    fs.mkdirSync(dirname(path), { recursive: true })
    fs.writeFileSync(path, text)
    // Neither a size nor a modification time may be what tells.
    fs.utimesSync(path, 1e9, 1e9)
  }
  const inProcess = (...flags) => {
    const args = ['run', '--globals', '--maxWorkers=1', '--reporter=json', '--outputFile=../out.json', ...flags]
    fs.rmSync('../out.json', { force: true })
    spawnSync(process.execPath, [bin, ...args])
    const cases = JSON.parse(fs.readFileSync('../out.json', 'utf8')).testResults.flatMap(file => file.assertionResults)
    return Object.fromEntries(cases.map(({ title, status, meta }) => [title, [status, meta.value]]))
  }
  const inInstance = async vitest => {
    const { testModules } = await vitest.runTestSpecifications(await vitest.globTestSpecifications())
    return byTest(testModules, one => [one.result().state, one.meta().value])
  }
  // Vite keeps more while it watches. Its events are kept from starting runs, and may come at any time or never.
  const start = async watch => {
    const vitest = await open({ watch, maxWorkers: 1 })
    vitest.watcher.close()
    return vitest
  }
  let instances = []
  for (const [number, edits] of steps.entries()) {
    edits.forEach(apply)
    if (number === 0 || edits.some(({ path }) => path === 'vitest.config.js')) {
      for (const vitest of instances) await vitest.close()
      instances = [await start(false), await start(true)]
    }
    const results = { plain: await inInstance(instances[0]), watching: await inInstance(instances[1]) }
    const [cached, expected] = [inProcess(), inProcess('--no-cache', '--isolate=fresh')]
    const label = `step ${number}: ${JSON.stringify(edits)}`
    expect({ ...results, cached }, label).toEqual({ plain: expected, watching: expected, cached: expected })
    log(JSON.stringify(expected))
  }
}

test('after random edits, instances and caches give what a fresh run gives', { timeout: STEPS * 60_000 }, async () => {
  const steps = [firstEdits, ...randomSteps(SEED, STEPS)]
  const project = await embed({ ...editedProject, 'steps.json': JSON.stringify({ bin, steps }) }, compareRuns)
  const results = project.takeLog()
  const changes = results.filter((result, at) => at > 0 && result !== results[at - 1]).length
  if (process.env.EDIT_STEPS) console.log(`${steps.flat().length} edits; ${changes} of ${STEPS} steps changed a result`)
  expect(Object.values(JSON.parse(results[0])).map(([state]) => state)).toEqual(Array(11).fill('passed'))
  expect(changes).toBeGreaterThan(STEPS / 2)
})
