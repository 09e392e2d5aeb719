import { isDeepStrictEqual } from 'node:util'
import type { ProvidedContext } from '../model/context.js'
import { remember } from '../model/remember.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import type { SnapshotUpdateState } from '../model/snapshot.js'
import type { Unsaved } from '../model/unsaved.js'
import type { Project } from './project.js'

/** What the tests of one project are told in one run. */
export interface Terms {
  config: SerializedConfig
  /** The values of `inject`. */
  provided: ProvidedContext
  /** Whether a file whose inputs are unchanged is replayed from its record. */
  replays?: boolean
}

/** What one run does otherwise than the config says. */
export interface RunChoices {
  testNamePattern?: RegExp | undefined
  updateSnapshot?: SnapshotUpdateState | undefined
  coverage?: boolean | undefined
  incremental?: boolean | undefined
  inspect?: boolean | 'break' | undefined
  unsaved?: Unsaved | undefined
}

/** Those that the config has a value for. */
type Choices = Required<Omit<RunChoices, 'inspect' | 'unsaved'>>

function termsNow(project: Project): Terms {
  return { config: project.serialize(), provided: project.getProvidedContext() }
}

/** Gives `target` each value that changed, unless it has another of its own. */
function amend(target: object, before: object, after: object, isSame: (a: unknown, b: unknown) => boolean): void {
  for (const [key, value] of Object.entries(after)) {
    const earlier: unknown = Reflect.get(before, key)
    if (!isSame(earlier, value) && isSame(earlier, Reflect.get(target, key))) Reflect.set(target, key, value)
  }
}

function withChoices({ config, provided }: Terms, choices: Choices): Terms {
  const { testNamePattern, updateSnapshot, coverage, incremental } = choices
  const snapshotOptions = { ...config.snapshotOptions, updateSnapshot }
  return {
    provided,
    replays: incremental,
    config: { ...config, testNamePattern, snapshotOptions, coverage: { ...config.coverage, enabled: coverage } },
  }
}

/** A record tells what the saved files do when nobody holds them up, so such a run replays nothing. */
function forEditor(terms: Terms, { inspect, unsaved }: RunChoices): Terms {
  if (!inspect && !unsaved) return terms
  const config = { ...terms.config, unsaved }
  if (inspect) {
    const address = { host: '127.0.0.1', port: 0 }
    config.inspector = {
      enabled: true,
      ...address,
      waitForDebugger: true,
      pauses: inspect === 'break',
      isForEditor: true,
    }
    Object.assign(config, { isolate: 'fresh', testTimeout: 0, hookTimeout: 0 })
  }
  return { ...terms, config, replays: false }
}

/** The terms of one run, as they were when it was asked for. */
export class RunTerms {
  readonly #byProject = new Map<Project, { terms: Terms; choices: Choices }>()

  constructor(
    projects: Iterable<Project>,
    private readonly choices: RunChoices,
  ) {
    for (const project of projects) this.#read(project)
  }

  of(project: Project): Terms {
    const { terms, choices } = this.#read(project)
    return forEditor(withChoices(terms, choices), this.choices)
  }

  amend(project: Project, before: Terms, after: Terms): void {
    const { terms } = this.#read(project)
    amend(terms.config, before.config, after.config, isDeepStrictEqual)
    amend(terms.provided, before.provided, after.provided, Object.is)
  }

  #read(project: Project): { terms: Terms; choices: Choices } {
    return remember(this.#byProject, project, () => {
      const terms = termsNow(project)
      const {
        testNamePattern = terms.config.testNamePattern!,
        updateSnapshot = terms.config.snapshotOptions.updateSnapshot,
        coverage = terms.config.coverage.enabled,
        incremental = project.globalConfig.incremental.enabled,
      } = this.choices
      return { terms, choices: { testNamePattern, updateSnapshot, coverage, incremental } }
    })
  }
}

/** The terms of the runs that were asked for and have not ended. */
export class OpenTerms {
  readonly #open = new Set<RunTerms>()

  constructor(private readonly projects: () => readonly Project[]) {}

  /** Reads the terms now, and keeps them for `work`. */
  async during<T>(choices: RunChoices, work: (terms: RunTerms) => Promise<T>): Promise<T> {
    const terms = new RunTerms(this.projects(), choices)
    this.#open.add(terms)
    try {
      return await work(terms)
    } finally {
      this.#open.delete(terms)
    }
  }

  /**
   * Global setup and the hooks that come before a run may change the config or provide values. That is meant for the
   * runs which wait, although they were asked for earlier.
   */
  async prepare(work: () => Promise<unknown>): Promise<void> {
    const before = new Map(this.projects().map(project => [project, termsNow(project)]))
    try {
      await work()
    } finally {
      for (const [project, earlier] of before) {
        const after = termsNow(project)
        for (const terms of this.#open) terms.amend(project, earlier, after)
      }
    }
  }
}
