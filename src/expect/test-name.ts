import type { Task } from '../model/task.js'

/** The name by which matchers and snapshot files know a test. Suites without a name are no part of it. */
export function testNameOf(test: Task): string {
  let name = test.name
  for (let suite = test.suite; suite; suite = suite.suite) if (suite.name) name = `${suite.name} > ${name}`
  return name
}
