import {
  amount,
  anyList,
  boolean,
  callback,
  either,
  isRecord,
  kind,
  listOf,
  number,
  object,
  oneOf,
  text,
  textOrTexts,
  texts,
} from '../kinds.js'
import { type OptionTable, SWITCH, takes } from '../option.js'

const METRICS = ['statements', 'branches', 'functions', 'lines']
const watermark = kind(
  'two numbers',
  value => listOf('numbers', number).accepts(value) && (value as number[]).length === 2,
  given => given.split(',').map(number.parse),
)

const fileThresholds = kind(
  `an object with numbers for ${METRICS.join(', ')}, or a boolean for 100`,
  value =>
    isRecord(value) &&
    Object.entries(value).every(
      ([key, limit]) =>
        limit === undefined ||
        (key === '100' ? boolean.accepts(limit) : METRICS.includes(key) && number.accepts(limit)),
    ),
)

export const coverage: OptionTable = {
  'coverage': { description: 'Collect coverage', kind: either(boolean, object), scope: 'root', flag: SWITCH },
  'coverage.enabled': { description: 'Collect coverage', kind: boolean, default: false, flag: SWITCH },
  'coverage.provider': {
    description: 'What does the counting',
    kind: oneOf('v8', 'istanbul', 'custom'),
    default: 'v8',
    flag: takes('<name>'),
  },
  'coverage.customProviderModule': {
    description: 'The module that exports a custom provider',
    kind: text,
    flag: takes('<path>'),
  },
  'coverage.include': {
    description: 'Globs of the files to report, whether tests load them or not',
    kind: textOrTexts,
    defaultNote: 'the loaded files',
    flag: takes('<pattern>'),
  },
  'coverage.exclude': {
    description: 'Globs of files to leave out',
    kind: textOrTexts,
    default: [],
    flag: takes('<pattern>'),
  },
  'coverage.changed': {
    description: 'Report only the files with uncommitted changes, or changes since a revision',
    kind: either(boolean, text),
    defaultNote: 'that of `changed`',
    flag: takes('[since]'),
  },
  'coverage.allowExternal': {
    description: 'Also report files outside the root',
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'coverage.excludeAfterRemap': {
    description: 'Apply exclude again to the sources that source maps lead to',
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'coverage.ignoreClassMethods': {
    description: 'Names of methods that are not counted',
    kind: texts,
    default: [],
    flag: takes('<name>'),
  },
  'coverage.ignoreNode': {
    description: 'Leaves nodes of the syntax tree out of the counts of the v8 provider',
    kind: callback,
  },
  'coverage.autoAttachSubprocess': {
    description: 'Make the v8 provider count the Node processes and threads that tests start',
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'coverage.instrumenter': { description: 'Replaces the instrumenter of the istanbul provider', kind: callback },
  'coverage.reporter': {
    description: 'The report formats',
    kind: either(text, listOf('formats', either(text, anyList))),
    default: ['text', 'html', 'clover', 'json'],
    flag: takes('<name>'),
  },
  'coverage.reportsDirectory': {
    description: 'The folder of the reports',
    kind: text,
    default: './coverage',
    flag: takes('<path>'),
  },
  'coverage.htmlDir': {
    description: 'The folder of the HTML report that the results page shows',
    kind: text,
    defaultNote: 'that of the html format',
    flag: takes('<path>'),
  },
  'coverage.clean': {
    description: 'Empty the folder before the first run',
    kind: boolean,
    default: true,
    flag: SWITCH,
  },
  'coverage.cleanOnRerun': {
    description: 'Start from nothing on each rerun',
    kind: boolean,
    default: true,
    flag: SWITCH,
  },
  'coverage.reportOnFailure': {
    description: 'Write reports even when tests fail',
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'coverage.perTest': {
    description: 'Keep which tests ran each line, for getTestsCovering and the results page',
    kind: boolean,
    flag: SWITCH,
  },
  'coverage.skipFull': {
    description: 'Leave fully covered files out of the reports',
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'coverage.processingConcurrency': {
    description: 'How many files are converted at once',
    kind: amount,
    default: 20,
    flag: takes('<number>'),
  },
  'coverage.thresholds': {
    description: 'The coverage below which the run fails; other keys are globs with thresholds of their own',
    kind: object,
    open: true,
  },
  'coverage.thresholds.100': { description: 'Ask for full coverage', kind: boolean, flag: SWITCH },
  'coverage.thresholds.perFile': {
    description: 'Judge each file instead of their sum, or with an object of thresholds besides it',
    kind: either(boolean, fileThresholds),
    open: true,
    flag: SWITCH,
  },
  'coverage.thresholds.autoUpdate': {
    description: 'Raise the thresholds in the config file to what was reached',
    kind: either(boolean, callback),
    flag: takes('[boolean]'),
  },
  ...Object.fromEntries(
    METRICS.map(metric => [
      `coverage.thresholds.${metric}`,
      {
        description: `The least percentage of ${metric}, or as a negative number the most that may be uncovered`,
        kind: number,
        flag: takes('<number>'),
      },
    ]),
  ),
  ...Object.fromEntries(
    METRICS.map(metric => [
      `coverage.watermarks.${metric}`,
      {
        description: `The percentages of ${metric} where reports turn yellow and green`,
        kind: watermark,
        default: [50, 80],
        flag: takes('<low,high>'),
      },
    ]),
  ),
}
