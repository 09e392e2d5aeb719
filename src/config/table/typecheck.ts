import { amount, boolean, either, object, text, textOrTexts } from '../kinds.js'
import { defaultExclude, type OptionTable, SWITCH, takes } from '../option.js'

export const typecheck: OptionTable = {
  'typecheck': {
    description: 'Check types as well as running tests',
    kind: either(boolean, object),
    scope: 'overridden',
    flag: SWITCH,
  },
  'typecheck.enabled': {
    description: 'Check types as well as running tests',
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'typecheck.only': { description: 'Check types and run no tests', kind: boolean, flag: SWITCH },
  'typecheck.checker': {
    description: 'The command that checks: tsc, vue-tsc or a path',
    kind: text,
    default: 'tsc',
    flag: takes('<name>'),
  },
  'typecheck.include': {
    description: 'Globs of type test files',
    kind: textOrTexts,
    default: ['**/*.{test,spec}-d.?(c|m)[jt]s?(x)'],
  },
  'typecheck.exclude': {
    description: 'Globs of files that are never type tests',
    kind: textOrTexts,
    default: defaultExclude,
  },
  'typecheck.allowJs': { description: 'Also check JavaScript files', kind: boolean, flag: SWITCH },
  'typecheck.ignoreSourceErrors': { description: 'Let errors outside test files pass', kind: boolean, flag: SWITCH },
  'typecheck.build': {
    description: 'Run the checker in build mode, which follows project references',
    kind: boolean,
    flag: SWITCH,
  },
  'typecheck.tsconfig': { description: 'The path of the tsconfig file', kind: text, flag: takes('<path>') },
  'typecheck.spawnTimeout': {
    description: 'Milliseconds that the checker may take to start',
    kind: amount,
    defaultNote: '`10000`',
    flag: takes('<time>'),
  },
}
