import { TuttiError } from '../../model/error.js'
import type { File, RunMode, Suite, Task, TaskBase, Test } from '../../model/task.js'
import { attempt, type Deadline } from '../attempt.js'
import { createContext } from '../context.js'
import { withTestFixtures } from '../fixtures/provide.js'
import { currentRun } from '../state.js'
import { createHooks, getHooks, setFn, setHooks } from '../task-data.js'
import { testStateOf } from '../test-state.js'
import type { SuiteCollector, SuiteFactory, TestAPI } from '../types/api.js'
import type { SuiteHooks } from '../types/hooks.js'
import type { SuiteOptions, TaskCustomOptions } from '../types/options.js'
import { locateCall } from './location.js'
import { inherit, mergeTags, modeOf, optionsOfTags } from './options.js'

let current: Collector | undefined

/** Gathers the tasks and hooks of a file or a suite. */
export class Collector implements SuiteCollector {
  readonly type = 'collector'
  readonly file: File
  readonly suite: Suite | undefined
  private readonly children: Collector[] = []

  constructor(
    readonly target: Suite,
    public options: SuiteOptions,
    public test: TestAPI,
    private readonly body?: SuiteFactory,
  ) {
    this.file = target.file
    this.suite = target === target.file ? undefined : target
  }

  get name(): string {
    return this.suite?.name ?? ''
  }

  get mode(): RunMode {
    return this.suite?.mode ?? 'run'
  }

  get tasks(): Task[] {
    return this.target.tasks
  }

  task(name: string, own: TaskCustomOptions = {}): Test {
    const { config } = currentRun().runner
    const tags = mergeTags(this.target.tags, own.tags)
    const tagged = optionsOfTags(tags)
    const outer = config.dialect.tagOptionsBeatSuites ? inherit(this.options, tagged) : inherit(tagged, this.options)
    const {
      timeout = config.testTimeout,
      retry = config.retry || undefined,
      concurrent = config.sequence.concurrent,
      repeats = config.repeats || undefined,
      fails,
      shuffle,
    } = inherit(outer, own)
    const mode = modeOf({ only: own.only ?? tagged.only, skip: own.skip ?? tagged.skip, todo: own.todo ?? tagged.todo })
    const meta = { ...tagged.meta, ...this.suite?.meta, ...own.meta }
    const test = Object.assign(this.place(name), {
      type: 'test',
      mode,
      each: own.each,
      fails,
      shuffle,
      timeout,
      retry,
      repeats,
      tags,
      meta,
      annotations: [],
      artifacts: [],
      benchmarks: [],
    }) as unknown as Test
    if (concurrent) test.concurrent = true
    Object.defineProperty(test, 'context', { value: createContext(test), configurable: true })

    const { handler, fixtures } = own
    if (fixtures) testStateOf(test).fixtures = fixtures
    if (handler) {
      testStateOf(test).handler = handler
      const deadline: Deadline = { kind: 'test', timeout, site: new Error() }
      setFn(test, () => attempt(test, deadline, () => withTestFixtures(test, handler, 0, () => handler(test.context))))
    }
    this.tasks.push(test)
    return test
  }

  addSuite(
    name: string,
    own: SuiteOptions & { each?: boolean },
    test: TestAPI,
    body: SuiteFactory | undefined,
  ): Collector {
    const options = inherit(this.options, own)
    const suite: Suite = Object.assign(this.place(name), {
      type: 'suite' as const,
      mode: modeOf({ ...own, todo: own.todo || !body }),
      each: own.each,
      shuffle: options.shuffle ?? this.file.shuffle,
      concurrent: options.concurrent,
      tags: mergeTags(this.target.tags, own.tags),
      meta: { ...this.suite?.meta, ...own.meta },
      tasks: [],
    })
    const child = new Collector(suite, options, test, body)
    this.tasks.push(suite)
    this.children.push(child)
    return child
  }

  on<Name extends keyof SuiteHooks>(name: Name, ...hooks: SuiteHooks[Name]): void {
    ;(getHooks(this.target)[name] as unknown[]).push(...hooks)
  }

  clear(): void {
    this.tasks.length = this.children.length = 0
    setHooks(this.target, createHooks())
  }

  /** A suite's body runs only after the whole of the enclosing body has. */
  async collect(): Promise<Suite> {
    makeCurrent(this)
    await this.body?.(this.test)
    for (const child of this.children) await child.collect()
    return this.target
  }

  /** The fields that follow from where the next task stands. */
  private place(
    name: string,
  ): Pick<TaskBase, 'id' | 'name' | 'fullName' | 'fullTestName' | 'suite' | 'location'> & { file: File } {
    const { target, suite, file } = this
    const location = currentRun().runner.config.includeTaskLocation && locateCall(file.filepath)
    return {
      id: `${target.id}_${target.tasks.length}`,
      name,
      fullName: `${target.fullName} > ${name}`,
      fullTestName: suite ? `${suite.fullTestName} > ${name}` : name,
      suite,
      file,
      ...(location && { location }),
    }
  }
}

export function makeCurrent(collector: Collector): void {
  current = collector
}

export function findCollector(): Collector | undefined {
  return current
}

export function currentCollector(): Collector {
  currentRun()
  if (current) return current
  throw new TuttiError('TUTTI_NO_SUITE', 'Tests and hooks can be declared only while a test file is being loaded.')
}

/** The suite whose body is running. Libraries declare their own kinds of test through it. */
export function getCurrentSuite<Extra = object>(): SuiteCollector<Extra> {
  return currentCollector() as unknown as SuiteCollector<Extra>
}
