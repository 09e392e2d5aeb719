import { inspect } from 'node:util'
import { nearestName } from '../config/nearest-name.js'
import { isPlain, toPattern } from '../config/values.js'
import type { RunChoices } from '../engine/terms.js'
import { TuttiError } from '../model/error.js'
import type { SnapshotUpdateState } from '../model/snapshot.js'

const isTextList = (value: unknown): boolean => Array.isArray(value) && value.every(one => typeof one === 'string')

/** What each member of a request must be. */
const MEMBERS: Record<string, [expected: string, accepts: (value: unknown) => boolean]> = {
  specifications: ['a list of specifications', Array.isArray],
  filters: ['a list of strings', isTextList],
  related: ['a list of paths', isTextList],
  testNamePattern: ['a string or a RegExp', value => typeof value === 'string' || value instanceof RegExp],
  update: [
    'true, false, "all", "new" or "none"',
    value => [true, false, 'all', 'new', 'none'].includes(value as string),
  ],
  coverage: ['true or false', value => typeof value === 'boolean'],
  incremental: ['true or false', value => typeof value === 'boolean'],
  unsaved: ['an object of paths and texts', value => isPlain(value) && isTextList(Object.values(value))],
  inspect: ['true, false or "break"', value => typeof value === 'boolean' || value === 'break'],
  signal: ['an AbortSignal', value => typeof (value as AbortSignal | null)?.addEventListener === 'function'],
}

const DIAGNOSIS_MEMBERS: typeof MEMBERS = {
  filters: MEMBERS.filters,
  signal: MEMBERS.signal,
  budget: ['a number of milliseconds', value => typeof value === 'number' && value >= 0],
  onProgress: ['a function', value => typeof value === 'function'],
}

/** A member that is misspelled or ignored would run other tests than were meant, and pass. */
export function checkRequest(request: unknown, method: 'run' | 'explain' | 'doctor' = 'run'): void {
  const members = method === 'run' ? MEMBERS : DIAGNOSIS_MEMBERS
  const invalidRequest = (problem: string): TuttiError =>
    new TuttiError('TUTTI_INVALID_ARGUMENT', `The request of ${method}() ${problem}`)
  if (typeof request !== 'object' || request === null || Array.isArray(request))
    throw invalidRequest(
      `must be an object, such as { filters: ['cart'] }, but it is ${inspect(request, { depth: 0 })}.`,
    )
  const given = Object.entries(request).filter(([, value]) => value !== undefined)
  for (const [name, value] of given) {
    if (!Object.hasOwn(members, name)) {
      const nearest = nearestName(name, Object.keys(members), 3)
      throw invalidRequest(`has the unknown member "${name}".${nearest ? ` Did you mean "${nearest}"?` : ''}`)
    }
    const [expected, accepts] = members[name]
    if (!accepts(value))
      throw invalidRequest(`needs ${expected} as "${name}", but it is ${inspect(value, { depth: 0 })}.`)
  }
  const names = given.map(([name]) => name)
  if (names.includes('specifications') && (names.includes('filters') || names.includes('related')))
    throw invalidRequest('cannot have "specifications" beside "filters" or "related".')
}

interface GivenChoices {
  testNamePattern?: string | RegExp
  update?: boolean | SnapshotUpdateState
  coverage?: boolean
  incremental?: boolean
  inspect?: boolean | 'break'
}

/** `configured` is what the config says of snapshots. */
export function choicesOf(
  { testNamePattern, update, coverage, incremental, inspect: inspects }: GivenChoices,
  configured: SnapshotUpdateState,
): RunChoices {
  const withoutReplacing = configured === 'all' ? 'new' : configured
  return {
    coverage,
    incremental,
    inspect: inspects,
    // An empty pattern matches every name, also where there is a global one.
    testNamePattern: testNamePattern === '' ? /(?:)/ : toPattern(testNamePattern, 'testNamePattern'),
    updateSnapshot: typeof update === 'boolean' ? (update ? 'all' : withoutReplacing) : update,
  }
}
