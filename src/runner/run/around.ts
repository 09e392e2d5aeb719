import type { Task } from '../../model/task.js'
import { attempt, type Deadline } from '../attempt.js'
import { guard } from '../report.js'

type Proceed = () => Promise<void>

const WORDS = {
  aroundEach: { callback: '`runTest()`', subject: 'test' },
  aroundAll: { callback: '`runSuite()`', subject: 'suite' },
}

function namedError(name: string, message: string): Error {
  return Object.assign(new Error(message), { name })
}

/**
 * Runs one `aroundEach` or `aroundAll` hook. Its deadline counts twice, before and after `inner`, and not in between.
 */
export async function runAroundHook(
  task: Task,
  name: keyof typeof WORDS,
  deadline: Deadline,
  inner: Proceed,
  hook: (proceed: Proceed) => unknown,
): Promise<void> {
  const { callback, subject } = WORDS[name]
  const phase = (label: 'setup' | 'teardown', errorName: string): Deadline => ({
    ...deadline,
    describe: () => ({
      name: errorName,
      message: `The ${label} phase of "${name}" hook timed out after ${deadline.timeout}ms.`,
    }),
  })

  let markCalled: () => void
  let allow: (isAllowed: boolean) => void
  const called = new Promise<void>(resolve => (markCalled = resolve))
  const allowed = new Promise<boolean>(resolve => (allow = resolve))
  let running: Promise<void> | undefined
  let ended: Promise<unknown> | undefined

  // `inner` starts from within the hook's own call, so that it runs in the hook's asynchronous context.
  const proceed: Proceed = async () => {
    if (running)
      throw namedError(
        'AroundHookMultipleCallsError',
        `The ${callback} callback was called multiple times in the \`${name}\` hook. ` +
          'The callback can only be called once per hook.',
      )
    markCalled()
    await (running = allowed.then(isAllowed => (isAllowed ? inner() : undefined)))
  }

  try {
    const start = async (): Promise<unknown> => hook(proceed)
    await attempt(task, phase('setup', 'AroundHookSetupError'), () => Promise.race([called, (ended = start())]))
    if (!running)
      throw namedError(
        'AroundHookSetupError',
        `The ${callback} callback was not called in the \`${name}\` hook. ` +
          `Make sure to call ${callback} to run the ${subject}.`,
      )
  } catch (error) {
    allow!(false)
    throw error
  }
  allow!(true)
  await running
  await attempt(task, phase('teardown', 'AroundHookTeardownError'), () => ended)
}

/**
 * Nests the hooks around `inner`, the first outermost. A failure inside does not keep the outer ones from finishing.
 */
export function runInside(task: Task, hooks: ((proceed: Proceed) => unknown)[], inner: Proceed): Promise<void> {
  return hooks.reduceRight<Proceed>((proceed, hook) => () => guard(task, () => hook(proceed)), inner)()
}
