/** Ends the output with one line that a CI service can read. */
export default class {
  onTestRunEnd(modules, unhandledErrors) {
    const count = state => modules.reduce((sum, module) => sum + [...module.children.allTests(state)].length, 0)
    const brokenFiles = modules.filter(module => module.errors().length > 0).length
    console.log(`${count('passed')} passed, ${count('failed') + brokenFiles + unhandledErrors.length} failed`)
  }
}
