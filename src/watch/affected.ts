import { resolve } from 'pathe'
import type { Settings } from '../config/resolved-types.js'
import { toArray } from '../config/values.js'
import type { Project, Projects } from '../engine/project.js'
import type { TaskStore } from '../engine/task-store.js'
import { poolsOfTestFile, sharedModulesOf } from '../engine/test-files.js'
import { createDebug } from '../system/debug.js'
import { forcesRerun } from '../system/globs.js'
import { isRegularFile } from '../system/is-file.js'

const debug = createDebug('tutti:watch')

function triggeredTests(config: Settings, file: string): string[] {
  return toArray(config.watchTriggerPatterns).flatMap(({ pattern, testsToRun }) => {
    const match = file.match(pattern)
    return toArray((match && testsToRun(file, match)) || []).map(path => resolve(config.root, path))
  })
}

function testsAmong({ name, config }: Project, state: TaskStore, reached: Set<string>): string[] {
  const reachesAll = sharedModulesOf(config).some(shared => reached.has(shared))
  const known = reachesAll ? state.getFiles().filter(one => (one.projectName ?? '') === name) : []
  // A deleted test file is still known as an importer.
  const tests = [...reached].filter(file => poolsOfTestFile(config, file).length > 0 && isRegularFile(file))
  return [...known.map(one => one.filepath), ...tests]
}

function logged(file: string, way: string, tests: string[]): string[] {
  debug?.(tests.length > 0 ? [`${file} reaches ${way}:`, ...tests].join('\n  ') : `${file} reaches no test ${way}`)
  return tests
}

/** The test files that a change of this file reaches. */
export function testsAffectedBy({ root, projects }: Projects, state: TaskStore, file: string): string[] {
  const { config } = root
  const triggered = triggeredTests(config, file)
  if (triggered.length > 0) return logged(file, 'through watchTriggerPatterns', triggered)
  if (forcesRerun(file, config.forceRerunTriggers, config.root))
    return logged(file, 'through forceRerunTriggers', state.getFilepaths())
  const tests = projects.flatMap(project => testsAmong(project, state, project.modules.inputs.reachedBy([file])))
  return logged(file, 'through their inputs', tests)
}

/** The test files of the broken modules that the change of this file, or a later one, has made a difference to. */
export async function testsOfMended({ projects }: Projects, state: TaskStore, file: string): Promise<string[]> {
  const retry = async (project: Project): Promise<string[]> => {
    project.modules.lookAgain()
    return testsAmong(project, state, await project.modules.inputs.retryBroken())
  }
  return logged(file, 'through broken modules', (await Promise.all(projects.map(retry))).flat())
}
