import { TEST_SYNTAX_ERROR } from '../../model/error.js'
import type { Flags } from '../check.js'
import { settings } from '../settings.js'
import { testNameOf } from '../test-name.js'
import type { AssertOptions } from './types.js'

/** Names the test that an assertion belongs to. */
export function requestFor(flags: Flags, received: unknown): AssertOptions {
  const { '_name': assertionName, 'vitest-test': test, error } = flags
  if (flags.negate) throw new Error(`${assertionName} cannot be used with "not"`)
  if (!test) throw new Error(`'${assertionName}' cannot be used without test context`)
  if (test.fails && settings.config.dialect.refusesSnapshotsInFailingTests)
    throw Object.assign(new Error(`'${assertionName}' cannot be used with 'test.fails'`), { name: TEST_SYNTAX_ERROR })
  return { received, filepath: test.file.filepath, name: testNameOf(test), testId: test.id, assertionName, error }
}

/** Reads the arguments of `toMatchSnapshot`. */
export function storedRequest(
  request: AssertOptions,
  propertiesOrHint?: object | string,
  hint?: string,
): AssertOptions {
  return typeof propertiesOrHint === 'string'
    ? { ...request, message: propertiesOrHint }
    : { ...request, properties: propertiesOrHint, message: hint }
}

/** Reads the arguments of `toMatchInlineSnapshot`. */
export function inlineRequest(
  request: AssertOptions,
  first?: object | string,
  second?: string,
  third?: string,
): AssertOptions {
  if (typeof first === 'string') return { ...request, isInline: true, inlineSnapshot: first, message: second }
  return { ...request, isInline: true, properties: first, inlineSnapshot: second, message: third }
}
