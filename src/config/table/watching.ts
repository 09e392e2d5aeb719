import { boolean, either, isRecord, kind, listOf, number, object, text, textOrTexts, texts } from '../kinds.js'
import { type OptionTable, SWITCH, takes } from '../option.js'

const trigger = kind(
  'a trigger',
  value => isRecord(value) && value.pattern instanceof RegExp && typeof value.testsToRun === 'function',
)
const address = either(boolean, text, number)

export const watching: OptionTable = {
  watch: {
    description: 'Keep running, and rerun the tests that an edit reaches',
    kind: boolean,
    defaultNote:
      'on in a terminal, unless in CI, under a coding agent, embedded, or with `shard`, `queue` or `mergeReports`',
    scope: 'root',
    flag: { short: 'w' },
  },
  run: { description: 'Run once instead of watching', kind: boolean, scope: 'caller', flag: SWITCH },
  standalone: {
    description: 'Start watching without running anything',
    kind: boolean,
    default: false,
    scope: 'root',
    flag: SWITCH,
  },
  clearScreen: {
    description: 'Clear the terminal before a rerun',
    kind: boolean,
    default: true,
    scope: 'root',
    flag: SWITCH,
  },
  forceRerunTriggers: {
    description: 'Globs of files whose change reruns every test',
    kind: textOrTexts,
    defaultIn: dialect => dialect.rerunTriggers,
    defaultNote: 'every `package.json`, `vitest.config.*` and `vite.config.*`',
    scope: 'root',
  },
  watchTriggerPatterns: {
    description: 'Names the tests to rerun for files that no test imports',
    kind: listOf('objects with pattern and testsToRun', trigger),
    scope: 'root',
  },
  cache: {
    description: 'Keep transforms and results on disk between runs; an object names the dir of the results',
    kind: either(boolean, object),
    defaultNote: "on, under Vite's `cacheDir`",
    scope: 'root',
    flag: SWITCH,
  },
  fsModuleCache: {
    description: 'Keep transformed and compiled modules on disk between runs',
    kind: boolean,
    defaultNote: '`VITEST_FS_MODULE_CACHE`, or on unless `cache` is off',
    scope: 'inherited',
    flag: SWITCH,
  },
  fsModuleCachePath: {
    description: 'The folder that holds those modules, from the root',
    kind: text,
    defaultNote: "`VITEST_FS_MODULE_CACHE_PATH`, or Vite's `cacheDir`",
    scope: 'overridden',
    flag: takes('<path>'),
  },
  cacheablePlugins: {
    description: 'The names of further plugins whose output may be kept with those modules',
    kind: texts,
    scope: 'root',
  },
  clearCache: {
    description: 'Delete the caches instead of running tests',
    kind: boolean,
    scope: 'caller',
    flag: SWITCH,
  },
  inspect: {
    description: 'Open the Node inspector in the worker',
    kind: address,
    scope: 'root',
    flag: takes('[[host:]port]'),
  },
  inspectBrk: {
    description: 'Open the Node inspector, and pause before each file',
    kind: address,
    scope: 'root',
    flag: takes('[[host:]port]'),
  },
  inspector: {
    description: "The inspector's enabled, host, port and waitForDebugger",
    kind: object,
    scope: 'inherited',
  },
}
