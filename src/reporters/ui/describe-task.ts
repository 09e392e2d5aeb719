import { plural } from '../../api/printing/layout.js'
import type { RunFailure } from '../../api/run-types.js'
import type { TestSpecification } from '../../api/test-specification.js'
import type { Vitest } from '../../api/vitest.js'
import type { TestArtifact, TestArtifactLocation, TestAttachment } from '../../model/artifact.js'
import type { BrowserTrace, TraceEntry } from '../../model/browser-trace.js'
import { walkPageTasks } from '../../model/page-results.js'
import type { PageModule, PageNote, PageState, PageTask, PageTiming } from '../../model/results-page.js'
import { isFlaky } from '../../model/task-tree.js'
import type { File, Task, Test } from '../../model/task.js'
import { describeAttempts } from '../attempts.js'
import { historyPhrase } from '../terminal/flaky.js'
import { outcomeOf } from '../terminal/totals.js'
import type { Attachments } from './attachments.js'
import { describeError, plainText, shownPath } from './describe-error.js'

/** How many imports are kept by self time, and how many by total time. */
const KEPT_IMPORTS = 50

const STATES = {
  failed: 'failed',
  passed: 'passed',
  expectedToFail: 'passed',
  skipped: 'skipped',
  todo: 'skipped',
} as const
const ARTIFACT_TITLES: Record<string, string | undefined> = {
  'internal:toMatchScreenshot': 'Screenshot',
  'internal:failureScreenshot': 'The page when the test failed',
}

const round = (milliseconds: number): number => Math.round(milliseconds * 100) / 100
const unlessEmpty = <Item>(items: Item[] | undefined): Item[] | undefined => (items?.length ? items : undefined)

function stateOf(task: Task): PageState {
  const outcome = outcomeOf(task)
  if (outcome) return STATES[outcome]
  return task.result || task === task.file ? 'running' : 'pending'
}

function remarksOf(task: Task): string[] {
  const { note, retryCount, repeatCount, benchmark } = task.result ?? {}
  const incremental = 'incremental' in task ? task.incremental : undefined
  return [
    incremental && (incremental.replayed ? 'Replayed' : `Ran because ${incremental.reason}`),
    task.mode === 'todo' && 'To do',
    outcomeOf(task) === 'expectedToFail' && 'Expected to fail',
    note ?? (task.type === 'test' && task.unreached === 'stopped' && 'Not reached'),
    retryCount && `${isFlaky(task) ? 'Flaky: passed' : 'Failed'} after ${plural(retryCount + 1, 'attempt')}`,
    repeatCount && `Repeated ${plural(repeatCount, 'time')}`,
    benchmark &&
      `${Math.round(benchmark.hz).toLocaleString('en-US')} per second ±${benchmark.rme.toFixed(1)}%, ` +
        `rank ${benchmark.rank}`,
    ...(task.type === 'test' ? (task.benchmarks ?? []) : []).flatMap(({ tasks }) =>
      tasks.map(
        ({ name, throughput, rank }) =>
          `${name}: ${Math.round(throughput.mean).toLocaleString('en-US')} per second, rank ${rank}`,
      ),
    ),
  ].filter(remark => typeof remark === 'string')
}

function attemptsOf(task: Task): PageTask['attempts'] {
  if (!task.result?.errors?.length) return undefined
  return describeAttempts(task, String)?.map(({ status, duration, failureMessages }) => ({
    state: status,
    duration: round(duration),
    errors: failureMessages.length,
  }))
}

/** A trace in another format is shown like any artifact. */
function traceOf(artifact: TestArtifact): BrowserTrace | undefined {
  const trace = artifact.type === 'internal:browserTrace' ? (artifact.data as BrowserTrace | undefined) : undefined
  return trace?.version === 1 ? trace : undefined
}

/** Turns raw tasks into what the page shows. */
export class TaskDescriber {
  constructor(
    private readonly vitest: Vitest,
    private readonly attachments: Attachments,
  ) {}

  /** A task without its children. */
  task(task: Task): PageTask {
    const { id, name, result, location, tags, logs } = task
    const history = outcomeOf(task) && historyPhrase(this.vitest, task)
    return {
      id,
      name,
      state: stateOf(task),
      duration: result?.duration === undefined || task.meta.typecheck ? undefined : round(result.duration),
      line: location?.line,
      tags: unlessEmpty(tags),
      remarks: unlessEmpty([...remarksOf(task), ...(history ? [`It ${history}`] : [])]),
      isFlaky: isFlaky(task) || undefined,
      attempts: attemptsOf(task),
      errors: unlessEmpty(result?.errors?.map(error => describeError(this.vitest, error))),
      isUnreached: task.unreached === 'stopped' || undefined,
      logs: unlessEmpty(logs?.map(({ type, content }) => ({ stream: type, text: plainText(content) }))),
      notes: task.type === 'test' ? unlessEmpty(this.#notes(task)) : undefined,
      traces: task.type === 'test' ? unlessEmpty(this.#traces(task)) : undefined,
    }
  }

  /** `failures` are those about the file that none of its tasks shows. They fail it. */
  module(file: File, failures: RunFailure[] = []): PageModule {
    const name = shownPath(this.vitest, file.filepath)
    const label = file.meta.__vitest_label__
    const module: PageModule = {
      ...this.task(file),
      name,
      project: [file.projectName, label && `[${label}]`].filter(Boolean).join(' '),
      isTypecheck: file.meta.typecheck,
      timing: this.#timing(file),
      children: file.tasks.map(task => this.#tree(task)),
    }
    if (failures.length === 0) return module
    const tasks = new Map([...walkPageTasks(module)].map(task => [task.id, task]))
    for (const { entity, error } of failures.filter(({ kind }) => kind !== 'threshold' && kind !== 'flaky')) {
      const described = describeError(this.vitest, error)
      for (const task of new Set([module, tasks.get(entity!.id) ?? module])) (task.unhandled ??= []).push(described)
    }
    return { ...module, state: 'failed' }
  }

  /** A module that has not started. */
  placeholder({ taskId, moduleId, project, pool }: TestSpecification): PageModule {
    return {
      id: taskId,
      name: shownPath(this.vitest, moduleId),
      state: 'pending',
      project: project.name,
      isTypecheck: pool === 'typescript' || undefined,
      children: [],
    }
  }

  #tree(task: Task): PageTask {
    return task.type === 'suite'
      ? { ...this.task(task), children: task.tasks.map(child => this.#tree(child)) }
      : this.task(task)
  }

  #traces({ artifacts = [] }: Test): BrowserTrace[] {
    const shorten = ({ location, ...entry }: TraceEntry): TraceEntry => ({
      ...entry,
      location: location && { ...location, file: shownPath(this.vitest, location.file) },
    })
    const traces = artifacts.flatMap(artifact => traceOf(artifact) ?? [])
    return traces.map(trace => ({ ...trace, entries: trace.entries.map(shorten) }))
  }

  #notes({ id, result, annotations = [], artifacts = [] }: Test): PageNote[] {
    let count = 0
    const attach = (attachments: TestAttachment[] = []): PageNote['attachments'] =>
      attachments.map(one => this.attachments.describe(one, `${id}:${count++}`, result?.startTime ?? 0))
    const placeOf = (location?: TestArtifactLocation): string | undefined =>
      location && `${shownPath(this.vitest, location.file)}:${location.line}`
    return [
      ...artifacts
        .filter(artifact => !traceOf(artifact) && artifact.type !== 'internal:timeline')
        .map(artifact => ({
          title: ARTIFACT_TITLES[artifact.type] ?? artifact.type,
          place: placeOf(artifact.location),
          attachments: attach(artifact.attachments),
          isComparison: artifact.type === 'internal:toMatchScreenshot',
        })),
      ...annotations.map(({ type, message, location, attachment }) => ({
        title: type,
        message: plainText(message),
        place: placeOf(location),
        attachments: attach(attachment && [attachment]),
      })),
    ]
  }

  #timing(file: File): PageTiming | undefined {
    const {
      worker,
      result,
      prepareDuration = 0,
      environmentLoad = 0,
      setupDuration = 0,
      collectDuration = 0,
      importDurations = {},
    } = file
    // A replay took none of this run's time.
    if (file.incremental?.replayed) return undefined
    if (!worker && !(result?.startTime && outcomeOf(file))) return undefined
    // A type test's whole time is its wait for the checker.
    const [prepare, tests] = file.meta.typecheck ? [0, prepareDuration] : [prepareDuration, result?.duration ?? 0]
    const loading = environmentLoad + setupDuration + collectDuration
    const overhead = worker ? Math.max(0, worker.endTime - worker.startTime - loading - tests) : prepare
    const imports = Object.entries(importDurations)
    const slowest = (['selfTime', 'totalTime'] as const).flatMap(key =>
      imports.toSorted(([, a], [, b]) => b[key] - a[key]).slice(0, KEPT_IMPORTS),
    )
    return {
      start: worker?.startTime ?? result!.startTime! - loading - prepare,
      phases: {
        worker: round(overhead),
        environment: round(environmentLoad),
        setup: round(setupDuration),
        import: round(collectDuration),
        tests: round(tests),
      },
      worker: worker && { slot: worker.slot, reused: worker.reused, retirement: worker.retirement },
      imports: [...new Set(slowest)].map(([path, { selfTime, totalTime }]) => [
        shownPath(this.vitest, path),
        round(selfTime),
        round(totalTime),
      ]),
      importCount: imports.length,
    }
  }
}
