import type { RunSink } from '../../engine/executor.js'
import { replay } from '../../engine/replay.js'
import type { ScriptHits } from '../../model/coverage.js'
import type { AfterSuiteRunMeta } from '../../model/events.js'
import type { Recording } from '../../model/recording.js'
import { walkTasks } from '../../model/task-tree.js'
import type { TaskResult } from '../../model/task.js'
import type { Finding } from './history.js'
import { type Report, unpackReport } from './report.js'
import { tellWatchers } from './watchers.js'

export type Known = Extract<Finding, { kind: 'known' }>

export function reportOf({ record, present: { portable, variables } }: Known): Report {
  return unpackReport(record.report, portable.root, name => variables.get(name) as string)
}

/** V8's counts follow the code past the edits of functions that the file did not run. */
function moveCounts({ coverage, environment }: AfterSuiteRunMeta, { record, present }: Known): void {
  if (present.setup.config.coverage.provider === 'istanbul') return
  const uses = new Map(record.inputs.sources.filter(use => use.environment === environment).map(use => [use.id, use]))
  for (const hits of coverage as ScriptHits[]) {
    const use = hits.rules === 'source' ? uses.get(present.portable.id(hits.id)) : undefined
    const move = use && present.sources.moveOf(use)
    if (move) hits.changes = hits.changes.map((value, index) => (index % 2 === 0 ? move(value) : value))
  }
}

function postpone(result: TaskResult | undefined, delay: number): void {
  for (const timed of [result, ...(result?.attempts ?? [])]) if (timed?.startTime) timed.startTime += delay
}

function bringUpToDate(event: Recording[number], known: Known, delay: number): void {
  switch (event.type) {
    case 'queued':
    case 'collected':
      event.file.filepath = known.specification.moduleId
      for (const task of walkTasks(event.file)) {
        task.file = event.file
        postpone(task.result, delay)
      }
      return
    case 'task':
      return postpone(event.result, delay)
    case 'log':
      event.log.time += delay
      return
    case 'coverage':
      return moveCounts(event.meta, known)
    case 'finished':
      event.measurements.incremental = { replayed: true, reason: undefined }
  }
}

function defineLazily(owner: object, key: string, make: () => unknown): void {
  const set = (value: unknown): unknown => {
    Object.defineProperty(owner, key, { value, writable: true })
    return value
  }
  Object.defineProperty(owner, key, { get: () => set(make()), set, enumerable: true, configurable: true })
}

/** Shows a record to a run, as if its file began now. */
export function play(known: Known, sink: RunSink): void {
  const { specification, record, declaration } = known
  const { recording, output, importDurations } = reportOf(known)
  const delay = Date.now() - record.time
  for (const event of recording) bringUpToDate(event, known, delay)
  for (const event of recording)
    if (event.type === 'queued') defineLazily(event.file, 'importDurations', importDurations)
  const { outputStream, errorStream } = specification.project.output
  for (const [stream, text] of output) (stream === 'stdout' ? outputStream : errorStream).write(text)
  tellWatchers(specification, record.inputs, declaration.files)
  replay(recording, specification, sink)
}
