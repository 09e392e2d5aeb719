import { writeFileSync } from 'node:fs'

export default class VerdictReporter {
  onTestRunEnd(modules) {
    const files = modules.map(module => {
      const tests = [...module.children.allTests()].map(test => `${test.id} ${test.result().state}`)
      const { replayed = false } = module.diagnostic().incremental ?? {}
      const verdicts = [module.state(), ...tests].join('\n')
      return [`${module.project.name}:${module.relativeModuleId}`, { verdicts, failed: !module.ok(), replayed }]
    })
    writeFileSync(process.env.VERDICTS, JSON.stringify(Object.fromEntries(files)))
  }
}
