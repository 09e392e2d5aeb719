import { amount, boolean, callback, either, number, object, pattern, text } from '../kinds.js'
import { type OptionTable, SWITCH, takes } from '../option.js'

export const failures: OptionTable = {
  'testTimeout': {
    description: 'Milliseconds that a test may take; 0 means no limit',
    kind: number,
    defaultNote: '`5000`, or `15000` in a browser',
    scope: 'overridden',
    flag: takes('<timeout>'),
  },
  'hookTimeout': {
    description: 'Milliseconds that a hook may take; 0 means no limit',
    kind: number,
    defaultNote: '`10000`, or `30000` in a browser',
    scope: 'overridden',
    flag: takes('<timeout>'),
  },
  'teardownTimeout': {
    description: 'Milliseconds that closing may take before workers are killed',
    kind: amount,
    default: 10_000,
    scope: 'root',
    flag: takes('<timeout>'),
  },
  'retry': {
    description: 'How often a failed test runs again',
    kind: either(amount, object),
    default: 0,
    scope: 'overridden',
    flag: takes('<times>'),
  },
  'retry.count': { description: 'How often a failed test runs again', kind: amount, flag: takes('<times>') },
  'retry.delay': { description: 'Milliseconds between attempts', kind: amount, flag: takes('<ms>') },
  'retry.condition': {
    description: 'Retry only for errors whose message matches',
    kind: either(text, pattern),
    flag: takes('<pattern>'),
  },
  'retry.fresh': {
    description: 'Retry each test by itself in a new worker, once its file has ended',
    kind: boolean,
    flag: SWITCH,
  },
  'failOnFlaky': {
    description: 'Fail the run if a test passes only on a retry',
    kind: boolean,
    default: false,
    scope: 'inherited',
    flag: SWITCH,
  },
  'repeats': {
    description: 'How often every test runs again, whatever its result',
    kind: amount,
    default: 0,
    scope: 'overridden',
    flag: takes('<number>'),
  },
  'experimental.traceTimeline': {
    description: 'Print the steps of expect.poll, vi.waitFor and vi.waitUntil of a test that fails',
    kind: boolean,
    default: false,
    scope: 'inherited',
    flag: SWITCH,
  },
  'bail': {
    description: 'Cancel the run after this many failed tests; the bare flag means 1',
    kind: amount,
    scope: 'inherited',
    flag: takes('[number]'),
  },
  'dangerouslyIgnoreUnhandledErrors': {
    description: 'Let a run with unhandled errors succeed',
    kind: boolean,
    default: false,
    scope: 'root',
    flag: SWITCH,
  },
  'onUnhandledError': {
    description: 'Sees each unhandled error, and drops it by returning false',
    kind: callback,
    scope: 'root',
  },
}
