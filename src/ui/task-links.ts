import type { PageNode, PageResults } from '../model/page-results.js'
import type { PageTask } from '../model/results-page.js'
import { linkTo } from './route.js'

// A test's id counts positions, and shifts when a test is added above it. So a link has the id of the file and names.
const SEPARATOR = ' > '

/** The step of a link for each child. Namesakes are numbered from the second on. */
function* stepsOf({ children = [] }: PageTask): Generator<[step: string, child: PageTask]> {
  const counts = new Map<string, number>()
  for (const child of children) {
    const count = (counts.get(child.name) ?? 0) + 1
    counts.set(child.name, count)
    yield [SEPARATOR + child.name + (count > 1 ? ` (#${count})` : ''), child]
  }
}

function subjectOf({ task, parent }: PageNode): string {
  if (!parent) return task.id
  for (const [step, child] of stepsOf(parent.task)) if (child === task) return subjectOf(parent) + step
  return task.id
}

export function linkToTask(node: PageNode): string {
  return linkTo('tests', subjectOf(node))
}

/** Names may hold the separator, so more than one child can fit the start of the rest. */
function descend(task: PageTask, rest: string): PageTask | undefined {
  if (rest === '') return task
  for (const [step, child] of stepsOf(task)) {
    const found = rest.startsWith(step) ? descend(child, rest.slice(step.length)) : undefined
    if (found) return found
  }
  return undefined
}

/** What a link leads to. It may also name a task by its id. */
export function findSubject({ nodes }: PageResults, subject: string): PageNode | undefined {
  const [id] = subject.split(SEPARATOR, 1)
  const start = nodes.get(id)
  const task = start && descend(start.task, subject.slice(id.length))
  return task && nodes.get(task.id)
}
