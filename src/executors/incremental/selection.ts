import { basename, dirname, resolve } from 'pathe'
import type { ModuleDependency } from '../../config/option-types.js'
import type { Specification } from '../../engine/project.js'
import type { IncrementalUse, Sight } from '../../model/incremental/trace.js'
import { fileOf } from '../../modules/inputs/targets.js'
import { MISSING } from '../../system/file-stamp.js'
import { runsOnWorkers } from '../pool/launch.js'
import { type History, whyNeverReplayed } from './history.js'
import { type FileRecord, sightOf } from './record.js'
import { tellWatchers } from './watchers.js'

/** What an incremental run would do with each file. */
export function planOf(history: History, specifications: Specification[]): Promise<IncrementalUse[]> {
  return Promise.all(
    specifications.map(async specification => {
      if (!runsOnWorkers(specification)) return { replayed: false, reason: whyNeverReplayed(specification.pool) }
      const finding = await history.find(specification)
      return { replayed: finding.kind === 'known', reason: finding.kind === 'known' ? undefined : finding.reason }
    }),
  )
}

async function keep(all: Specification[], isKept: (one: Specification) => Promise<boolean>): Promise<Specification[]> {
  const verdicts = await Promise.all(all.map(isKept))
  return all.filter((_, index) => verdicts[index])
}

/** The files whose last run does not stand for a run now. */
export function outdatedAmong(history: History, specifications: Specification[]): Promise<Specification[]> {
  return keep(specifications, async specification => {
    const finding = runsOnWorkers(specification) ? await history.find(specification, true) : undefined
    if (finding?.kind === 'known') tellWatchers(specification, finding.record.inputs, finding.declaration.files)
    return finding?.kind !== 'known'
  })
}

/** The record of the last run, if that tells what the whole file uses. */
function wholeRecordOf(history: History, specification: Specification): FileRecord | undefined {
  const record = history.latestOf(specification)
  return record?.isPartial ? undefined : record
}

function sightsOf({ project }: Specification, { inputs }: FileRecord): Sight[] {
  return inputs.sights.map(sightOf).map(([kind, path, seen]) => [kind, resolve(project.config.root, path), seen])
}

function modulesOf(history: History, specification: Specification, { inputs }: FileRecord): string[] {
  const { portable } = history.presentOf(specification)
  return inputs.sources.flatMap(({ id }) => fileOf(portable.localId(id)) ?? [])
}

function isReachedBy(file: string, [kind, path]: Sight): boolean {
  if (kind === 'listing') return dirname(file) === path
  if (kind === 'stem') return dirname(file) === dirname(path) && basename(file).startsWith(basename(path))
  return kind === 'tree' || kind.startsWith('glob:') ? file.startsWith(`${path}/`) : file === path
}

/** The files that these changed files reach, by their records. So does any other change since a record was made. */
export function reachedAmong(
  history: History,
  specifications: Specification[],
  files: string[],
): Promise<Specification[]> {
  return keep(specifications, async specification => {
    const record = wholeRecordOf(history, specification)
    if (!record) return true
    const { config, globalConfig } = specification.project
    const used = new Set([
      ...modulesOf(history, specification, record),
      ...config.globalSetup,
      ...globalConfig.globalSetup,
    ])
    const sights = sightsOf(specification, record)
    if (files.some(file => used.has(file) || sights.some(sight => isReachedBy(file, sight)))) return true
    const present = history.presentOf(specification)
    return (await present.changeOnDisk(specification.moduleId, record.inputs, true)) !== undefined
  })
}

/** What the records name, outside installed packages, and the files that have no record. `shared` concern every file. */
export function recordedDependencies(
  history: History,
  specifications: Specification[],
  shared: string[],
): { dependencies: ModuleDependency[]; unrecorded: Specification[] } {
  const times = new Map<string, number>()
  const unrecorded = specifications.filter(specification => {
    const record = wholeRecordOf(history, specification)
    if (!record) return true
    const read = sightsOf(specification, record).filter(([kind, , seen]) => kind === 'content' && seen !== MISSING)
    const { globalSetup } = specification.project.config
    const files = [
      ...modulesOf(history, specification, record),
      ...read.map(([, path]) => path),
      ...globalSetup,
      ...shared,
    ]
    for (const file of files)
      if (!file.includes('/node_modules/')) times.set(file, Math.min(times.get(file) ?? Infinity, record.time))
    return false
  })
  return { dependencies: [...times].map(([file, recordedAt]) => ({ file, recordedAt })), unrecorded }
}

/** Records what a custom pool says that a file has loaded. */
export function addReported(history: History, specification: Specification, files: string[], time: number): void {
  const present = history.presentOf(specification)
  const none = { read: {} }
  const paths = [specification.moduleId, ...files.flatMap(id => fileOf(id) ?? [])]
  const inputs = { settings: {}, declared: '', configs: '', variables: none, provided: none, sources: [], answers: [] }
  const sights = present.sights.linesOfFiles(paths)
  history.add(specification, {
    time,
    obstacle: whyNeverReplayed(specification.pool),
    inputs: { ...inputs, sights },
    report: '',
  })
}
