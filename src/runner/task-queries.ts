import type { Arrayable } from '../model/basic-types.js'
import type { ParsedStack } from '../model/error.js'
import { applySelection } from '../model/selection.js'
import type { TagsFilter } from '../model/tag-expression.js'
import { hashText } from '../model/file-hash.js'
import { walkTasks } from '../model/task-tree.js'
import type { Suite, Task, Test } from '../model/task.js'
import { parseStack } from '../text/stack.js'
import { findRun } from './state.js'
import { ancestorsOf } from './task-data.js'

/** Whether a task is a single test. */
export function isTestCase(task: Task): task is Test {
  return task.type === 'test'
}

/** The tasks and everything below them. */
export function getTasks(tasks: Arrayable<Task> = []): Task[] {
  return [tasks].flat().flatMap(walkTasks)
}

/** The tests among and below the tasks. */
export function getTests(tasks: Arrayable<Task>): Test[] {
  return getTasks(tasks).filter(isTestCase)
}

/** The suites among and below the tasks. */
export function getSuites(tasks: Arrayable<Task>): Suite[] {
  return getTasks(tasks).filter(task => task.type === 'suite')
}

/** Whether there is any test below the suites. */
export function hasTests(suites: Arrayable<Suite>): boolean {
  return getTests(suites).length > 0
}

/** Whether any task among or below these has failed. */
export function hasFailed(tasks: Arrayable<Task>): boolean {
  return getTasks(tasks).some(task => task.result?.state === 'fail')
}

/** The names from the file down to the task. */
export function getNames(task: Task): string[] {
  return [...ancestorsOf(task), task].map(({ name }) => name)
}

/** Joins the names that are not empty. */
export function createTaskName(names: readonly (string | undefined)[], separator = ' > '): string {
  return names.filter(Boolean).join(separator)
}

/** A task's name with those of its file and suites. */
export function getFullName(task: Task, separator = ' > '): string {
  return getNames(task).join(separator)
}

/** A task's name with those of its suites. */
export function getTestName(task: Task, separator = ' > '): string {
  return getNames(task).slice(1).join(separator)
}

/** The hash that ids are made from. */
export function generateHash(text: string): string {
  return hashText(text)
}

/** Gives every task below the suite the id of its position. */
export function calculateSuiteHash(parent: Suite): void {
  for (const [index, task] of parent.tasks.entries()) {
    task.id = `${parent.id}_${index}`
    if (task.type === 'suite') calculateSuiteHash(task)
  }
}

/** The outermost frame of a stack trace that is in the test file. */
export function findTestFileStackTrace(filepath: string, stack: string): ParsedStack | undefined {
  return parseStack(stack).findLast(({ file }) => file === filepath)
}

/** Decides which tests of a file run. Whether it has `only` tasks is read from the file itself. */
export function interpretTaskModes(
  file: Suite,
  testNamePattern?: string | RegExp,
  testLocations?: number[],
  testIds?: string[],
  tagsFilter?: TagsFilter,
  _onlyMode?: boolean,
  _parentIsOnly?: boolean,
  allowOnly = false,
): void {
  const dialect = findRun()?.runner.config.dialect
  applySelection(file, { testNamePattern, testLocations, testIds, tagsFilter, allowOnly, dialect })
}
