import type { TestCase } from '../api/reported-tasks.js'
import type { Vitest } from '../api/vitest.js'
import type { TestError } from '../model/error.js'
import { colors } from '../text/colors.js'

/** Waits for one of some keys. It gives `undefined` if the user backs out. */
export type Choose = (keys: string[]) => Promise<string | undefined>

function isMismatch({ message }: TestError): boolean {
  return /Snapshot `[^]*` mismatched/.test(message)
}

function testsToReview(vitest: Vitest): TestCase[] {
  const failed = vitest.getStandingModules().flatMap(module => [...module.children.allTests('failed')])
  return failed.filter(test => test.result().errors?.some(isMismatch))
}

/** Shows each test whose snapshots differ, and then updates those that the user has accepted. */
export async function reviewSnapshots(vitest: Vitest, choose: Choose): Promise<void> {
  const { bold, dim } = colors()
  const { logger } = vitest
  const tests = testsToReview(vitest)
  if (tests.length === 0) return logger.log('No snapshot has failed.')
  const reviewed = vitest.outcome()
  const accepted = new Map<TestCase['module'], TestCase[]>()
  for (const [index, test] of tests.entries()) {
    logger.log(
      `\n${bold(`Snapshot ${index + 1} of ${tests.length}`)} ${test.module.relativeModuleId} > ${test.fullName}`,
    )
    for (const error of test.result().errors!) logger.log(logger.formatError(error, { project: test.project }).output)
    logger.log(`${dim('press')} u ${dim('to update,')} s ${dim('to skip, or')} q ${dim('to end the review')}`)
    const key = await choose(['u', 's', 'q'])
    if (key === undefined) return logger.log('The review is cancelled, and no snapshot has changed.')
    if (key === 'q') break
    if (key === 'u') accepted.set(test.module, [...(accepted.get(test.module) ?? []), test])
  }
  // An update would then store what nobody has seen.
  if (vitest.runningPromise || vitest.outcome() !== reviewed)
    return logger.log('Files changed during the review, so no snapshot has changed. Press i to review again.')
  if (accepted.size === 0) return logger.log('No snapshot has changed.')
  const specifications = [...accepted].map(([module, chosen]) => module.toTestSpecification(chosen))
  await vitest.rerunTestSpecifications(specifications, false, { trigger: 'review snapshots', update: true })
}
