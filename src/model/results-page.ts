import type { DoctorReport } from './advice.js'
import type { BrowserTrace } from './browser-trace.js'
import type { ParsedStack } from './error.js'
import type { WorkerUse } from './events.js'
import type { DiagnosisProgress, ExplainResult } from './explanation.js'
import type { FailureKind } from './outcome.js'

// What the results page is told. Paths start from the root, times are in milliseconds, and no text has colour codes.

/** The colours of the page. `auto` follows the system, or the last switch. */
export type Theme = 'auto' | 'dark' | 'light'

export type PageState = 'failed' | 'passed' | 'skipped' | 'running' | 'pending'

/** Some lines of a source, around the place of an error. */
export interface PageExcerpt {
  at: ParsedStack
  firstLine: number
  text: string
}

export interface PageError {
  name: string
  message: string
  diff?: string
  frames: ParsedStack[]
  excerpt?: PageExcerpt
  cause?: PageError
}

export type PageAttachment = { name: string } & (
  | { kind: 'text'; text: string }
  /** `src` is an address relative to the page. */
  | { kind: 'image' | 'video' | 'file'; src: string }
  /** An address on another host, which the page never loads. */
  | { kind: 'link'; href: string }
)

/** An annotation or an artifact. */
export interface PageNote {
  title: string
  message?: string
  place?: string
  attachments: PageAttachment[]
  /** Set when the attachments are the `reference`, `actual` and `diff` of a screenshot. */
  isComparison?: boolean
}

export interface PageTask {
  id: string
  name: string
  state: PageState
  duration?: number
  line?: number
  tags?: string[]
  /** Short facts, such as why it was skipped or how often it was retried. */
  remarks?: string[]
  /** Set on a test that passed only on a retry. */
  isFlaky?: boolean
  /** Each retry and repeat of a test that has failed in some. `errors` counts its share of the test's. */
  attempts?: { state: PageState; duration: number; errors: number }[]
  errors?: PageError[]
  /** The unhandled errors that came while it ran. A module also has those of its tests. */
  unhandled?: PageError[]
  /** Set on a test that was meant to run, when its run was stopped short of it. */
  isUnreached?: boolean
  logs?: { stream: 'stdout' | 'stderr'; text: string }[]
  notes?: PageNote[]
  /** One for each attempt of a browser test that was recorded. */
  traces?: BrowserTrace[]
  /** Only a test has none. */
  children?: PageTask[]
}

export const PHASES = ['worker', 'environment', 'setup', 'import', 'tests'] as const

export interface PageTiming {
  start: number
  /** They add up to the file's whole time. */
  phases: Record<(typeof PHASES)[number], number>
  worker?: Pick<WorkerUse, 'slot' | 'reused' | 'retirement'>
  /** The slowest of `importCount` imports. */
  imports: [path: string, self: number, total: number][]
  importCount: number
}

export interface PageModule extends PageTask {
  project: string
  children: PageTask[]
  isTypecheck?: boolean
  timing?: PageTiming
}

export const COVERAGE_METRICS = ['statements', 'branches', 'functions', 'lines'] as const

export type CoverageCounts = Record<(typeof COVERAGE_METRICS)[number], [covered: number, total: number]>

export interface PageCoveredFile {
  path: string
  counts: CoverageCounts
  source: string
  /** How often each line with a statement ran. */
  hits: Record<number, number>
  /** The lines with a branch that was never taken. */
  partial: number[]
  /** The pieces of lines that never ran. Columns start from 0. */
  missed: [line: number, from: number, to: number][]
  /** With `coverage.perTest`: the lines that the same tests ran, and those tests by their index in `testIds`. */
  ranBy?: [lines: number[], tests: number[]][]
}

export interface PageCoverage {
  files: PageCoveredFile[]
  testIds?: string[]
  /** The address of the provider's own HTML report. */
  href?: string
  /** Set when it comes from a run of only some tests. */
  isPartial?: boolean
}

/** The latest run. */
export interface PageRun {
  status: 'idle' | 'running' | 'passed' | 'failed' | 'interrupted'
  startTime: number
  duration: number
  moduleIds: string[]
  /** Its unhandled errors. */
  errors: PageError[]
  /** Those of them that are no failures, through `dangerouslyIgnoreUnhandledErrors`. */
  ignored?: PageError[]
}

/** How far the latest run has come. `total` grows as files are collected. */
export type PageProgress = Record<'failed' | 'passed' | 'skipped' | 'total', number>

/** A failure that no test or suite shows as its own. */
export interface PageFailure {
  kind: FailureKind
  error: PageError
  /** The test or the module that it is about. */
  taskId?: string
}

/** The standing verdict, over the latest result of every test. */
export interface PageVerdict {
  ok: boolean
  /** Set when nothing has failed, but something has not run. */
  isIncomplete: boolean
  failures: PageFailure[]
}

/** What has changed. The first update holds everything. */
export interface PageUpdate {
  run?: PageRun
  progress?: PageProgress
  verdict?: PageVerdict
  /** Each replaces the module with its id. */
  modules?: PageModule[]
  /** Tests and suites. A suite keeps its children. */
  tasks?: PageTask[]
  removed?: string[]
  coverage?: PageCoverage | null
  doctor?: DoctorReport
  /** Those of the failures of the latest run, once they were asked for. */
  explained?: ExplainResult | null
  /** What `explain` or `doctor` is doing, or why the latest could not. */
  diagnosis?: PageDiagnosis | null
}

export type PageDiagnosis = { command: 'explain' | 'doctor' } & ({ progress: DiagnosisProgress } | { problem: string })

/** All that a page needs. `allows` is there when the page is live. */
export interface PageReport extends PageUpdate {
  title: string
  allows?: { exec: boolean; write: boolean }
}

/**
 * What a live page asks for. Without `ids`, `rerun` means every file, and `update` those with failed or obsolete
 * snapshots.
 */
export type PageCommand =
  | { type: 'rerun' | 'update'; ids?: string[] }
  | { type: 'cancel' }
  | { type: 'explain' }
  | { type: 'doctor' }
