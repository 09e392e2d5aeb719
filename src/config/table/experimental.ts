import { amount, boolean, either, object, oneOf, text } from '../kinds.js'
import { type OptionTable, SWITCH, takes } from '../option.js'

const always = (): boolean => true
const HINTS = {
  isolate: 'replacing workers',
  environment: 'setting up environments',
  import: 'importing the same modules again',
  transform: 'transforming',
}

export const experimental: OptionTable = {
  'experimental.importDurations': {
    description: 'How the time that imports take is reported',
    kind: object,
    scope: 'inherited',
  },
  'experimental.importDurations.print': {
    description: 'Print the slowest imports, or only when one passes the warning threshold',
    kind: oneOf(true, false, 'on-warn'),
    default: false,
    flag: takes('[when]'),
  },
  'experimental.importDurations.limit': {
    description: 'How many imports a file reports',
    kind: amount,
    default: Infinity,
    flag: takes('<number>'),
  },
  'experimental.importDurations.failOnDanger': {
    description: 'Fail the run when an import passes the danger threshold',
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'experimental.importDurations.thresholds.warn': {
    description: 'Milliseconds after which an import is slow',
    kind: amount,
    default: 100,
    flag: takes('<ms>'),
  },
  'experimental.importDurations.thresholds.danger': {
    description: 'Milliseconds after which an import is too slow',
    kind: amount,
    default: 500,
    flag: takes('<ms>'),
  },
  'experimental.diagnostics': {
    description: 'Print hints on speed after a run',
    kind: either(boolean, object),
    defaultIn: dialect => dialect.printsSpeedHints,
    defaultNote: 'on in dialect 5',
    scope: 'root',
    flag: SWITCH,
  },
  ...Object.fromEntries(
    Object.entries(HINTS).map(([name, subject]) => [
      `experimental.diagnostics.${name}`,
      { description: `With false, give no hint on the time that ${subject} takes`, kind: boolean, flag: SWITCH },
    ]),
  ),
  'experimental.preParse': {
    description: 'Read the files first, and evaluate only those with a test that the filters select',
    kind: boolean,
    scope: 'root',
    flag: SWITCH,
  },
  'experimental.vcsProvider': {
    description: 'What changed asks: git, mtime, a provider, or the path of a module that exports one',
    kind: either(text, object),
    scope: 'root',
    flag: takes('<path>'),
  },
  'experimental.recordDependencies': {
    description: 'Record what each test file loads and reads, and let changed and related select by that',
    kind: boolean,
    scope: 'root',
    flag: SWITCH,
  },
  'experimental.fsModuleCache': {
    description: 'Another name for fsModuleCache',
    kind: boolean,
    scope: 'inherited',
    flag: SWITCH,
  },
  'experimental.fsModuleCachePath': {
    description: 'Another name for fsModuleCachePath',
    kind: text,
    scope: 'overridden',
  },
  'experimental.viteModuleRunner': {
    description: 'Pass sources through Vite; false is not implemented',
    kind: boolean,
    unsupported: value => value === false,
    flag: SWITCH,
  },
  'experimental.nodeLoader': { description: 'Not implemented', kind: boolean, unsupported: always, flag: SWITCH },
  'experimental.openTelemetry': {
    description: 'Not implemented',
    kind: object,
    unsupported: value => Boolean((value as { enabled?: boolean }).enabled),
  },
}
