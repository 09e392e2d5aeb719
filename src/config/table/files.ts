import {
  anyList,
  boolean,
  callback,
  either,
  isRecord,
  kind,
  listOf,
  object,
  oneOf,
  text,
  textOrTexts,
  texts,
} from '../kinds.js'
import { defaultExclude, defaultInclude, type OptionTable, SWITCH, takes } from '../option.js'

const named = kind('an object with a label', value => isRecord(value) && typeof value.label === 'string')
const project = either(text, object, callback)

export const files: OptionTable = {
  root: {
    description: 'The folder that paths and globs start from',
    kind: text,
    defaultNote: 'the working directory',
    flag: takes('<path>', 'r'),
  },
  config: {
    description: 'The config file, or false for none',
    kind: either(oneOf(false), text),
    scope: 'caller',
    flag: takes('<path>', 'c'),
  },
  configLoader: {
    description: 'With native, Node imports the config file as it is',
    kind: oneOf('bundle', 'runner', 'native'),
    scope: 'caller',
    flag: takes('<loader>'),
  },
  mode: {
    description: "Vite's mode, which picks the .env files",
    kind: text,
    defaultNote: '`"test"` or `"benchmark"`',
    scope: 'overridden',
    flag: takes('<name>'),
  },
  compat: {
    description: 'The version of Vitest to behave as; see [Dialects](dialects.md)',
    kind: oneOf('4', '5'),
    defaultNote: "that of the project's Vitest, or else of Tutti's package",
    scope: 'root',
    flag: takes('<version>'),
  },
  embedded: {
    description: 'Leave the exit code, environment, listeners and output of the host process alone',
    kind: boolean,
    default: false,
    scope: 'caller',
  },
  name: { description: "The project's name", kind: either(text, named) },
  dir: {
    description: 'The folder that is searched for test files',
    kind: text,
    defaultNote: 'the root',
    flag: takes('<path>'),
  },
  include: { description: 'Globs of test files', kind: textOrTexts, default: defaultInclude },
  exclude: { description: 'Globs of files that are never tests', kind: textOrTexts, default: defaultExclude },
  cliExclude: {
    description: 'More globs to exclude',
    kind: texts,
    scope: 'caller',
    flag: { name: 'exclude', argument: '<glob>' },
  },
  includeSource: { description: 'Globs of sources that may hold tests behind import.meta.vitest', kind: textOrTexts },
  projects: {
    description: 'Folders, config files, globs and inline configs that each make a project',
    kind: listOf('paths and configs', project),
  },
  sharedViteServer: {
    description: 'Let inline projects that change nothing of Vite use the server of the config that they extend',
    kind: boolean,
    defaultIn: dialect => dialect.sharesViteServer,
    defaultNote: '`false`, or `true` in dialect 5',
    scope: 'root',
    flag: SWITCH,
  },
  workspace: {
    description: 'Another name for projects, or the path of a workspace file',
    kind: either(text, anyList),
  },
}
