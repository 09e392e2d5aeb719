import { boolean, either, isRecord, kind, listOf, oneOf, pattern, text, textOrTexts } from '../kinds.js'
import { type OptionTable, SWITCH, takes } from '../option.js'

const tag = kind('a tag', value => isRecord(value) && typeof value.name === 'string')

export const selection: OptionTable = {
  project: {
    description: 'Run only these projects; * matches anything and a leading ! leaves out',
    kind: textOrTexts,
    scope: 'root',
    flag: takes('<name>', 'p'),
  },
  testNamePattern: {
    description: 'Run only the tests whose full name matches',
    kind: either(text, pattern),
    scope: 'inherited',
    flag: takes('<pattern>', 't'),
  },
  tags: { description: 'The tags that tests may use', kind: listOf('objects with a name', tag), default: [] },
  strictTags: {
    description: 'Refuse tags that are not declared',
    kind: boolean,
    default: true,
    scope: 'inherited',
    flag: SWITCH,
  },
  tagsFilter: {
    description: 'Run only the tests whose tags match this expression',
    kind: textOrTexts,
    scope: 'root',
    flag: takes('<expression>'),
  },
  listTags: {
    description: 'Print the declared tags instead of running tests',
    kind: either(boolean, oneOf('json')),
    scope: 'caller',
    flag: takes('[type]'),
  },
  related: { description: 'Run only the test files that import these files', kind: textOrTexts, scope: 'root' },
  changed: {
    description: 'Run only the test files that uncommitted changes reach, or changes since a revision',
    kind: either(boolean, text),
    scope: 'root',
    flag: takes('[since]'),
  },
  lastFailed: {
    description: 'Run only the tests that failed when they last ran',
    kind: boolean,
    scope: 'caller',
    flag: SWITCH,
  },
  shard: {
    description: 'Run one part of the files, such as 1/3',
    kind: text,
    scope: 'root',
    flag: takes('<index/count>'),
  },
  allowOnly: { description: 'Allow .only', kind: boolean, defaultNote: 'off in CI', scope: 'overridden', flag: SWITCH },
  passWithNoTests: {
    description: 'Let a run with no tests succeed',
    kind: boolean,
    defaultNote: 'on with `changed`, `related` or `sinceLastRun`',
    scope: 'inherited',
    flag: SWITCH,
  },
}
