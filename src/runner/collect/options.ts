import type { TestTagDefinition } from '../../model/serialized-config.js'
import { validateTags } from '../../model/tag-expression.js'
import type { RunMode } from '../../model/task.js'
import { currentRun } from '../state.js'
import type { SuiteOptions, TestOptions } from '../types/options.js'

export function modeOf({ only, skip, todo }: TestOptions): RunMode {
  if (only) return 'only'
  if (skip) return 'skip'
  return todo ? 'todo' : 'run'
}

function concurrencyOf({ concurrent, sequential }: TestOptions): boolean | undefined {
  return concurrent ?? (sequential === undefined ? undefined : !sequential)
}

/** The options that pass from a suite to its tasks, with those of `own` on top. */
export function inherit(outer: SuiteOptions, own: SuiteOptions): SuiteOptions {
  return {
    timeout: own.timeout ?? outer.timeout,
    retry: own.retry ?? outer.retry,
    repeats: own.repeats ?? outer.repeats,
    fails: own.fails ?? outer.fails,
    shuffle: own.shuffle ?? outer.shuffle,
    concurrent: concurrencyOf(own) ?? concurrencyOf(outer),
  }
}

export function mergeTags(inherited: string[] | undefined, own: TestOptions['tags']): string[] {
  if (own === undefined) return [...(inherited ?? [])]
  const added = [own].flat()
  validateTags(currentRun().runner.config, added)
  return [...new Set([...(inherited ?? []), ...added])]
}

/** What a test's tags ask for. A lower `priority` wins, and among equals the later tag. */
export function optionsOfTags(tags: string[]): TestOptions {
  if (tags.length === 0) return {}
  const declared = currentRun().runner.config.tags
  const rank = (tag: TestTagDefinition): number => tag.priority ?? Number.MAX_SAFE_INTEGER
  return tags
    .flatMap(name => declared.find(tag => tag.name === name) ?? [])
    .sort((a, b) => rank(b) - rank(a))
    .reduce<TestOptions>((options, tag) => ({ ...options, ...tag, meta: { ...options.meta, ...tag.meta } }), {})
}
