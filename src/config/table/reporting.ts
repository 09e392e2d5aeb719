import { amount, boolean, callback, either, kind, listOf, object, oneOf, text, textOrTexts } from '../kinds.js'
import { type OptionTable, SWITCH, takes } from '../option.js'

const reporter = either(
  text,
  object,
  kind('a pair', value => Array.isArray(value) && typeof value[0] === 'string'),
)

export const reporting: OptionTable = {
  reporters: {
    description: 'Reporters, as names, paths, instances or [name, options]',
    kind: either(text, object, listOf('reporters', reporter)),
    defaultNote: 'see [Reporters](reporters.md)',
    scope: 'root',
  },
  reporter: {
    description: 'A reporter to use instead of those in the config',
    kind: textOrTexts,
    scope: 'caller',
    flag: takes('<name>'),
  },
  outputFile: {
    description: 'Where reporters write: one path, or a path for each, as in outputFile.json',
    kind: either(text, object),
    scope: 'root',
    flag: takes('<path>'),
  },
  mergeReports: {
    description: 'Replay the blob reports in a folder instead of running tests',
    kind: either(oneOf(true), text),
    scope: 'root',
    flag: takes('[path]'),
  },
  silent: {
    description: 'Hide the console output of tests, or with passed-only of those that pass',
    kind: oneOf(true, false, 'passed-only'),
    default: false,
    scope: 'root',
    flag: takes('[value]'),
  },
  hideSkippedTests: {
    description: 'Leave skipped tests out of the terminal report',
    kind: boolean,
    default: false,
    scope: 'root',
    flag: SWITCH,
  },
  slowTestThreshold: {
    description: 'Milliseconds after which a test counts as slow',
    kind: amount,
    default: 300,
    scope: 'inherited',
    flag: takes('<threshold>'),
  },
  includeTaskLocation: {
    description: 'Record the line and column of each test and suite',
    kind: boolean,
    scope: 'inherited',
    flag: SWITCH,
  },
  logHeapUsage: {
    description: 'Record the heap size after each test',
    kind: boolean,
    scope: 'inherited',
    flag: SWITCH,
  },
  detectAsyncLeaks: {
    description: 'Report asynchronous resources that outlive their file',
    kind: boolean,
    default: false,
    scope: 'inherited',
    flag: SWITCH,
  },
  disableConsoleIntercept: {
    description: 'Let tests write straight to the terminal',
    kind: boolean,
    default: false,
    scope: 'overridden',
    flag: SWITCH,
  },
  printConsoleTrace: {
    description: 'Print where each console call was made',
    kind: boolean,
    scope: 'inherited',
    flag: SWITCH,
  },
  onConsoleLog: {
    description: 'Sees each piece of console output, and hides it by returning false',
    kind: callback,
    scope: 'root',
  },
  onStackTrace: {
    description: 'Sees each frame of an error, and drops it by returning false',
    kind: callback,
    scope: 'inherited',
  },
  attachmentsDir: {
    description: 'The folder that attached files are copied to',
    kind: text,
    defaultIn: dialect => dialect.attachmentsDir,
    defaultNote: '`".vitest-attachments"`, or `".vitest/attachments"` in dialect 5',
    scope: 'overridden',
    scopeIn: dialect => (dialect.projectsOwnAttachmentsDir ? 'overridden' : 'root'),
    flag: takes('<dir>'),
  },
  color: { description: 'Use colours in the terminal', kind: boolean, scope: 'caller', flag: SWITCH },
  json: {
    description: 'Make list, explain or doctor print JSON, or write it to a file',
    kind: either(boolean, text),
    scope: 'caller',
    flag: takes('[path]'),
  },
  budget: {
    description: 'Milliseconds after which explain or doctor stops experimenting; 0 means no limit',
    kind: amount,
    defaultNote: '`60000` for `explain`, `300000` for `doctor`',
    scope: 'caller',
    flag: takes('<ms>'),
  },
  filesOnly: { description: 'Make list print files instead of tests', kind: boolean, scope: 'caller', flag: SWITCH },
  staticParse: {
    description: 'Make list read the files instead of evaluating them',
    kind: boolean,
    defaultNote: '`false`, or `true` in dialect 5',
    scope: 'caller',
    flag: SWITCH,
  },
  staticParseConcurrency: {
    description: 'How many files list reads at once',
    kind: amount,
    scope: 'caller',
    flag: takes('<limit>'),
  },
}
