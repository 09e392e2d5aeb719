import { writeFileSync } from 'node:fs'

export default class TransformReporter {
  onInit(vitest) {
    this.vitest = vitest
  }

  onTestRunEnd(modules) {
    // The plugins transform this file too, and SWC's loose mode takes only arrays for `...`.
    const tests = modules.flatMap(module => Array.from(module.children.allTests()))
    const verdicts = Object.fromEntries(tests.map(test => [test.name, [test.result().state, test.meta().value]]))
    const errors = [...modules.flatMap(module => module.errors()), ...tests.flatMap(test => test.result().errors ?? [])]
    const { environments } = this.vitest.projects[0].vite
    const code = {}
    for (const { name, moduleGraph } of Object.values(environments))
      for (const [id, { transformResult: made }] of moduleGraph.idToModuleMap)
        if (id.startsWith(`${process.cwd()}/src/`)) code[`${name} ${id}`] = made && [made.code, made.map]
    const { transformTime } = this.vitest.state
    const report = { verdicts, code, transformTime, errors: errors.map(({ message }) => message) }
    writeFileSync(process.env.REPORT, JSON.stringify(report))
  }
}
