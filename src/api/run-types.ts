import type { CoverageMap } from 'istanbul-lib-coverage'
import type { SerializedError } from '../model/error.js'
import type { IncrementalUse } from '../model/incremental/trace.js'
import type { FailureKind, TestRunEndReason } from '../model/outcome.js'
import type { RunWarning } from '../model/run-warning.js'
import type { TestCase, TestModule, TestSuite } from './reported-tasks.js'
import type { TestSpecification } from './test-specification.js'

/** What a single run can be given besides its files. It changes nothing for other runs. */
export interface RunOptions {
  /** Cancels this run and no other. Its promise still resolves. */
  signal?: AbortSignal
  /** Runs only the tests whose full name matches, in place of the global pattern. */
  testNamePattern?: string | RegExp
  /** Which snapshots are written. `true` means `'all'`, and `false` that none is replaced. */
  update?: boolean | 'all' | 'new' | 'none'
  /**
   * Texts that take the place of modules, by their paths, which start from the root. A file need not exist. No snapshot
   * of such a file is written.
   */
  unsaved?: Readonly<Record<string, string>>
  /**
   * Runs each file in a new worker, with no time limits, once a debugger has attached at the URL that `onInspectorOpen`
   * gives. With `'break'`, it also pauses at the file's first statement.
   */
  inspect?: boolean | 'break'
  /** Whether coverage is collected. */
  coverage?: boolean
  /** Whether the files whose inputs are unchanged are replayed from their records. */
  incremental?: boolean
}

/** The same for a rerun. */
export interface RerunOptions extends RunOptions {
  /** The reason that reporters are given: a changed file, or a few words. */
  trigger?: string
}

/** What `run` is asked to do. Without `specifications`, `filters` and `related`, it runs what `start` would. */
export interface RunRequest extends RunOptions {
  /** The files to run, each with its own filters. It cannot be combined with `filters` or `related`. */
  specifications?: readonly TestSpecification[]
  /** Pieces of the paths of test files, or whole paths with `:line`. */
  filters?: readonly string[]
  /** Runs only the test files that these files reach. A relative path starts from the root. */
  related?: readonly string[]
}

/** One reason why a run, or the standing verdict, is not green. */
export interface RunFailure {
  /** What kind of thing went wrong. */
  kind: FailureKind
  /** The error. An entity that has several gives its first. */
  error: SerializedError
  /** What failed. For an unhandled error, it is what was running at the time. */
  entity?: TestCase | TestSuite | TestModule
  /** For a file that did not start, and so has no module. */
  specification?: TestSpecification
}

/** Whether everything ran and passed. */
export interface Verdict {
  /** It is `false` for any failure, and for a run that did not finish. */
  ok: boolean
  /** Everything that speaks against it. */
  failures: RunFailure[]
}

/** How one run went. */
export interface RunOutcome extends Verdict {
  /** How it ended. */
  reason: TestRunEndReason
  /** The modules of this run. */
  testModules: TestModule[]
  /** The errors of this run that belong to no test, also those that are ignored. */
  unhandledErrors: unknown[]
  /** What was asked for and selected nothing. It is left out when there was no such mistake. */
  warnings?: RunWarning[]
  /** What ran, if coverage was collected by a built-in provider, or by another that gives Istanbul's map. */
  coverage?: CoverageMap
}

/** What the methods that are older than `run` give. */
export interface TestRunResult extends RunOutcome {
  /** Every module that the instance knows, from this run or an earlier one. */
  testModules: TestModule[]
}

/** What an incremental run would do with a file. */
export interface PlannedFile extends IncrementalUse {
  /** The file. */
  specification: TestSpecification
}

/** How long an agent serves. */
export interface AgentOptions {
  /** Makes it hand its files back and leave. Its promise still resolves. */
  signal?: AbortSignal
  /** Makes it leave after one run, or after `queueTimeout` without any. */
  once?: boolean
}

/** How `parseSpecifications` reads files. */
export interface ParseOptions extends Pick<RunOptions, 'unsaved'> {
  /** How many files are read at once. */
  concurrency?: number | undefined
}

/** How `collect` finds tests. */
export interface CollectOptions {
  /** Reads the files instead of evaluating them. */
  staticParse?: boolean
  /** How many files are read at once. */
  staticParseConcurrency?: number
}
