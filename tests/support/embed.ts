import { createProject } from './project.js'

// Runs in the script, as does the body that it is given: neither can see anything around it.
async function withTools(load, body) {
  const [api, { expect }, fs, { relative, resolve }, { setTimeout }] = await Promise.all(
    ['vitest/node', 'vitest', 'node:fs', 'pathe', 'node:timers/promises'].map(load),
  )
  const instances = []

  /** An instance with globals that neither watches nor prints. It is closed when the body ends. */
  async function open(options, ...rest) {
    const vitest = await api.createVitest('test', { watch: false, globals: true, reporters: [{}], ...options }, ...rest)
    instances.push(vitest)
    return vitest
  }

  /** What `pick` gives for each test of the modules, by its full name. */
  function byTest(modules, pick) {
    const cases = [modules].flat().flatMap(module => [...module.children.allTests()])
    return Object.fromEntries(cases.map(testCase => [testCase.fullName, pick(testCase)]))
  }

  async function until(condition) {
    const deadline = Date.now() + 40_000
    while (!(await condition())) {
      if (Date.now() > deadline) throw new Error(`This never came true: ${condition}`)
      await setTimeout(10)
    }
  }

  await body({
    api,
    byTest,
    expect,
    fs,
    load,
    open,
    resolve,
    until,
    messages: errors => errors?.map(error => error.message),
    /** The sorted relative paths of specifications, modules or files. */
    paths: items => items.map(item => relative('.', item.moduleId ?? item)).sort(),
    runOnlyModule: async options => (await (await open(options)).start()).testModules[0],
    states: modules => byTest(modules, testCase => testCase.result().state),
  })
  for (const vitest of instances) await vitest.close()
}

/**
 * Runs `body` in a new Node process, in a project of these files, and gives the project. The body makes its assertions
 * with the `expect` among its tools. The process must then end by itself.
 */
export async function embed(files, body, options) {
  const project = createProject(files)
  await project.script(`load => (${withTools})(load, ${body})`, options)
  return project
}

/** A test file for each name, whose one test has that name and passes. */
export function passingFiles(...names) {
  return Object.fromEntries(names.map(name => [`${name}.test.js`, `test('${name}', () => {})`]))
}
