import { existsSync } from 'node:fs'
import { resolve } from 'pathe'
import type { Settings } from '../config/resolved-types.js'
import { toArray } from '../config/values.js'
import type { Project, Projects } from '../engine/project.js'
import type { TaskStore } from '../engine/task-store.js'
import { poolsOfTestFile, sharedModulesOf } from '../engine/test-files.js'
import { forcesRerun } from '../system/globs.js'

function withImporters(project: Project, file: string): Set<string> {
  const reached = new Set([file])
  for (const one of reached) for (const importer of project.modules.importersOf(one)) reached.add(importer)
  return reached
}

function triggeredTests(config: Settings, file: string): string[] {
  return toArray(config.watchTriggerPatterns).flatMap(({ pattern, testsToRun }) => {
    const match = file.match(pattern)
    return toArray((match && testsToRun(file, match)) || []).map(path => resolve(config.root, path))
  })
}

/** The test files that a change of this file reaches. */
export function testsAffectedBy({ root, projects }: Projects, state: TaskStore, file: string): string[] {
  const { config } = root
  const triggered = triggeredTests(config, file)
  if (triggered.length > 0) return triggered
  if (forcesRerun(file, config.forceRerunTriggers, config.root)) return state.getFilepaths()
  return projects.flatMap(project => {
    const reached = withImporters(project, file)
    const reachesAll = sharedModulesOf(project.config).some(shared => reached.has(shared))
    const known = reachesAll
      ? state
          .getFiles()
          .filter(one => (one.projectName ?? '') === project.name)
          .map(one => one.filepath)
      : []
    // A deleted test file is still known as an importer.
    return [...known, ...[...reached].filter(one => poolsOfTestFile(project.config, one).length > 0 && existsSync(one))]
  })
}
