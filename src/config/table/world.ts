import { anyList, boolean, either, matchers, object, oneOf, patterns, text, textOrTexts, texts } from '../kinds.js'
import { type OptionTable, SWITCH, takes } from '../option.js'

export const world: OptionTable = {
  'injectCjsGlobals': {
    description: 'Give ES modules require, module, exports, __filename and __dirname too',
    kind: boolean,
    default: true,
    scope: 'overridden',
    flag: SWITCH,
  },
  'globals': {
    description: 'Make test, expect and the rest of the API globals',
    kind: boolean,
    default: false,
    scope: 'overridden',
    flag: SWITCH,
  },
  'environment': {
    description: 'The globals that tests see: node, jsdom, happy-dom, edge-runtime, a package or a path',
    kind: text,
    default: 'node',
    flag: takes('<name>'),
  },
  'dom': { description: 'Short for the environment happy-dom', kind: boolean, flag: SWITCH },
  'environmentOptions': { description: 'Options for each environment, by its name', kind: object },
  'env': { description: 'Variables for process.env and import.meta.env in tests', kind: object, default: {} },
  'alias': { description: 'Aliases that apply only under test', kind: either(object, anyList) },
  'css': { description: 'Which style sheets are processed', kind: either(boolean, object) },
  'css.include': { description: 'Style sheets to process', kind: patterns, default: [] },
  'css.exclude': { description: 'Style sheets to leave empty', kind: patterns },
  'css.modules.classNameStrategy': {
    description: 'How the classes of processed CSS modules are named',
    kind: oneOf('stable', 'scoped', 'non-scoped'),
    default: 'stable',
  },
  'deps.optimizer': {
    description: 'For each Vite environment, ES packages to treat as sources; nothing is bundled',
    kind: object,
  },
  'deps.web': { description: 'In the vm pools, which assets packages may import', kind: object },
  'deps.interopDefault': {
    description: 'Offer the properties of a CommonJS default export as named exports',
    kind: boolean,
    default: true,
  },
  'deps.moduleDirectories': {
    description: 'Names of folders that hold packages',
    kind: texts,
    default: ['node_modules'],
  },
  'server.deps.inline': { description: 'Packages that are treated as sources', kind: either(oneOf(true), matchers) },
  'server.deps.external': { description: "Modules that are left to Node's rules", kind: matchers },
  'server.deps.fallbackCJS': {
    description: 'Look for the CommonJS build of a package whose ES module is invalid',
    kind: boolean,
  },
  'server.debug': { description: 'Write transformed modules to a folder, and read them back', kind: object },
  'setupFiles': { description: 'Modules that run before each test file', kind: textOrTexts, default: [] },
  'globalSetup': {
    description: "Modules that run once in the host before the project's first test",
    kind: textOrTexts,
    default: [],
  },
  'provide': { description: 'Values for inject', kind: object, default: {} },
  'runner': { description: 'The path of a module that exports a runner class', kind: text },
}
