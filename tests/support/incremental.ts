import { createProject } from './project.js'

// Runs in the script, as does the body that it is given: neither can see anything around it.
async function withTools(load, body, data) {
  const [api, { expect }, fs, path, { setTimeout }] = await Promise.all(
    ['vitest/node', 'vitest', 'node:fs', 'pathe', 'node:timers/promises'].map(load),
  )
  const instances = []

  async function open(options, ...rest) {
    const given = { watch: false, globals: true, reporters: [{}], maxWorkers: 2, incremental: true, ...options }
    instances.push(await api.createVitest('test', given, ...rest))
    return instances.at(-1)
  }

  /** `fates` has for each file `'replayed'`, or the reason why it ran. `failed` lists the files that did. */
  async function run(vitest, request) {
    const outcome = await vitest.run(request)
    const modules = outcome.testModules.toSorted((a, b) => (a.moduleId < b.moduleId ? -1 : 1))
    const fateOf = ({ incremental }) => (incremental?.replayed ? 'replayed' : incremental?.reason)
    return {
      ...outcome,
      modules: Object.fromEntries(modules.map(module => [module.relativeModuleId, module])),
      fates: Object.fromEntries(modules.map(module => [module.relativeModuleId, fateOf(module.diagnostic())])),
      failed: modules.filter(module => !module.ok()).map(module => module.relativeModuleId),
      errors: outcome.failures.map(({ error, entity }) => `${(entity?.module ?? entity)?.moduleId}: ${error.message}`),
    }
  }

  /** One run in an instance of its own. */
  async function runOnce(options, request, ...rest) {
    const vitest = await open(options, ...rest)
    return run(vitest, request).finally(() => vitest.close())
  }

  /** `null` removes a path, and `{ link }` makes it a link. */
  function write(files) {
    for (const [name, content] of Object.entries(files)) {
      if (typeof content !== 'string') fs.rmSync(name, { recursive: true, force: true })
      if (content === null) continue
      fs.mkdirSync(path.dirname(name), { recursive: true })
      if (typeof content === 'object') fs.symlinkSync(content.link, name)
      else fs.writeFileSync(name, content)
    }
  }

  async function until(condition) {
    for (const deadline = Date.now() + 20_000; !(await condition()); await setTimeout(10))
      if (Date.now() > deadline) throw new Error(`This never came true: ${condition}`)
  }

  const value = await body({ api, data, expect, fs, load, open, path, run, runOnce, until, write })
  for (const vitest of instances) await vitest.close()
  return value
}

/** A preload makes every file opaque, so these projects do without `log()`. */
export const WITHOUT_PRELOAD = { env: { NODE_OPTIONS: '' } }

/** Runs `body` in a new Node process in a project of these files, and gives its result. It gets `data` among its tools. */
export async function inProject(files, body, data) {
  const script = `load => (${withTools})(load, ${body}, ${JSON.stringify(data)})`
  return (await createProject(files).script(script, WITHOUT_PRELOAD)).value
}

/** A test file with one test. `fs`, `fsp` and `here`, which gives a path beside the file, are at hand. */
export function testFile(body, top = '') {
  return `import fs from 'node:fs'
import fsp from 'node:fs/promises'
${top}
const here = name => import.meta.dirname + '/' + name
test('works', async ({ annotate, task }) => { ${body} })`
}
