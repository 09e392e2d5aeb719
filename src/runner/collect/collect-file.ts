import type { FileSpecification } from '../../model/events.js'
import { now } from '../../model/real-time.js'
import { applySelection, type SelectionFilters } from '../../model/selection.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import { createTagsFilter } from '../../model/tag-expression.js'
import { createFileTask } from '../../model/task-tree.js'
import type { File } from '../../model/task.js'
import { failTask } from '../report.js'
import { moveToEnd } from '../run/order.js'
import { currentRun, enterTask, leaveTask } from '../state.js'
import { Collector, makeCurrent } from './collector.js'
import { test } from './declare.js'
import { mergeTags } from './options.js'

function fetchDuration(): number {
  return currentRun().runner.getModuleFetchDuration?.() ?? 0
}

async function runSetupFiles(file: File): Promise<void> {
  const { runner } = currentRun()
  const { setupFiles, sequence } = runner.config
  file.setupDuration = file.setupFetchDuration = 0
  if (setupFiles.length === 0) return
  const [start, fetched] = [now(), fetchDuration()]
  if (sequence.setupFiles === 'parallel') await Promise.all(setupFiles.map(path => runner.importFile(path, 'setup')))
  else for (const path of setupFiles) await runner.importFile(path, 'setup')
  file.setupDuration = now() - start
  file.setupFetchDuration = fetchDuration() - fetched
}

async function findLastLines(filepath: string): Promise<SelectionFilters['lastLine']> {
  const [source, { lastLineFinder }] = await Promise.all([
    currentRun().host.readSource(filepath),
    import('./call-extents.js'),
  ])
  return lastLineFinder(source ?? '', filepath)
}

async function select(file: File, specification: FileSpecification): Promise<void> {
  const {
    runner: { config },
    tagsFilter,
  } = currentRun()
  const { testLocations, testIds, testNames, testNamePattern = config.testNamePattern } = specification
  const lastLine = testLocations?.length ? await findLastLines(file.filepath) : undefined
  const { allowOnly, dialect, lastFailed } = config
  applySelection(file, {
    testNamePattern,
    testLocations,
    lastLine,
    testIds,
    testNames,
    lastFailed,
    tagsFilter,
    allowOnly,
    dialect,
  })
  const last = (config as SerializedConfig).experiment?.last
  if (last) moveToEnd(file, last)
}

async function evaluate(file: File, specification: FileSpecification): Promise<void> {
  const run = currentRun()
  const { runner } = run
  const expressions = specification.testTagsFilter ?? runner.config.tagsFilter
  run.tagsFilter = expressions && createTagsFilter(expressions, runner.config.tags)
  run.retriesUsed = specification.retriesUsed
  file.tags = mergeTags([], specification.fileTags)

  const collector = new Collector(file, {}, test)
  makeCurrent(collector)
  await runSetupFiles(file)
  const [start, fetched] = [now(), fetchDuration()]
  try {
    await runner.importFile(file.filepath, 'collect')
    await collector.collect()
  } finally {
    file.collectDuration = now() - start
    file.collectFetchDuration = fetchDuration() - fetched
    makeCurrent(collector)
  }
}

/**
 * Evaluates a file and decides which of its tests run. A file that cannot be evaluated has failed, and has no tasks.
 */
export async function collectFile(specification: FileSpecification): Promise<File> {
  const { runner } = currentRun()
  const { config } = runner
  const file = createFileTask(specification.filepath, config.root, config.name, runner.pool, runner.viteEnvironment)
  file.id = specification.fileId ?? file.id
  file.shuffle = config.sequence.shuffle
  if (specification.testLocations?.length) config.includeTaskLocation = true
  enterTask(file)
  try {
    await runner.onCollectStart?.(file)
    await evaluate(file, specification)
    await select(file, specification)
  } catch (error) {
    file.tasks = []
    file.mode = 'run'
    failTask(file, error)
  }
  leaveTask(file)
  if (runner.getImportDurations) file.importDurations = runner.getImportDurations()
  return file
}

/** Whether a test with these tags would pass the tags filter of this run. */
export function matchesTags(tags: string[]): boolean {
  return currentRun().tagsFilter?.(tags) ?? true
}
