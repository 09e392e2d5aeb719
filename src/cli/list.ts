import { relative, resolve } from 'pathe'
import type { CliOptions } from '../api/options.js'
import type { Vitest } from '../api/vitest.js'
import { plainError } from '../model/error.js'
import { writeFileAtomically } from '../system/atomic-write.js'

/** One line of the list, and the same as JSON. */
interface Entry {
  text: string
  json: {
    name?: string
    file: string
    projectName?: string
    location?: { line: number; column: number }
    incremental?: { replayed: boolean; reason: string | undefined }
  }
}

function label(projectName: string): string {
  return projectName ? `[${projectName}] ` : ''
}

async function listFiles(vitest: Vitest, filters: string[]): Promise<Entry[] | undefined> {
  const specifications = await vitest.getRelevantTestSpecifications(filters)
  if (specifications.length === 0) return undefined
  return specifications.map(({ moduleId, project }) => ({
    text: label(project.name) + relative(vitest.config.root, moduleId),
    json: { file: moduleId, projectName: project.name || undefined },
  }))
}

async function listPlan(vitest: Vitest, filters: string[]): Promise<Entry[] | undefined> {
  const plan = await vitest.planIncrementalRun(filters)
  if (plan.length === 0) return undefined
  return plan.map(({ specification: { moduleId, project }, ...incremental }) => {
    const fate = incremental.replayed ? 'is replayed' : `runs: ${incremental.reason}`
    return {
      text: `${label(project.name)}${relative(vitest.config.root, moduleId)} ${fate}`,
      json: { file: moduleId, projectName: project.name || undefined, incremental },
    }
  })
}

function findEntries(vitest: Vitest, filters: string[], options: CliOptions): Promise<Entry[] | undefined> {
  if (typeof options.incremental === 'object' && options.incremental.enabled) return listPlan(vitest, filters)
  return options.filesOnly ? listFiles(vitest, filters) : listTests(vitest, filters, options)
}

async function listTests(vitest: Vitest, filters: string[], options: CliOptions): Promise<Entry[] | undefined> {
  const { testModules, unhandledErrors } = await vitest.collect(filters, options)
  const errors = [
    ...unhandledErrors,
    ...testModules.flatMap(module => [module, ...module.children.allSuites()].flatMap(suite => suite.errors())),
  ]
  for (const error of errors) vitest.printFailure(error)
  if (testModules.length === 0) return undefined
  return testModules
    .flatMap(module => [...module.children.allTests()])
    .filter(test => test.result().state !== 'skipped')
    .map(test => ({
      text: `${label(test.project.name)}${test.module.relativeModuleId} > ${test.fullName}`,
      json: {
        name: test.fullName,
        file: test.module.moduleId,
        projectName: test.project.name || undefined,
        location: test.location,
      },
    }))
}

/** Prints the tests, or the files, that a run would take. */
export async function list(vitest: Vitest, filters: string[], options: CliOptions): Promise<void> {
  const { logger, config } = vitest
  const entries = await findEntries(vitest, filters, options)
  if (!entries && !config.passWithNoTests) {
    logger.printNoTestFound(filters)
    vitest.fail('not-run', plainError(`No ${vitest.mode} files found`))
  }
  if (!options.json) return entries?.forEach(entry => logger.log(entry.text))
  const json = JSON.stringify(entries?.map(entry => entry.json) ?? [], null, 2)
  if (options.json === true) logger.log(json)
  else writeFileAtomically(resolve(config.root, options.json), json)
}
