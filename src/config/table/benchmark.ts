import { anyList, boolean, either, object, text, textOrTexts } from '../kinds.js'
import { defaultExclude, type OptionTable, takes } from '../option.js'

export const benchmark: OptionTable = {
  'benchmark.enabled': {
    description: 'Also run the benchmark files as tests, in a project of their own that comes last',
    kind: boolean,
    default: false,
  },
  'benchmark.only': {
    description: 'Run those projects and no others, as tutti bench does in dialect 5',
    kind: boolean,
    scope: 'root',
  },
  'benchmark.include': {
    description: 'Globs of benchmark files',
    kind: textOrTexts,
    default: ['**/*.{bench,benchmark}.?(c|m)[jt]s?(x)'],
  },
  'benchmark.exclude': {
    description: 'Globs of files that are never benchmarks',
    kind: textOrTexts,
    default: defaultExclude,
  },
  'benchmark.includeSource': {
    description: 'Globs of sources that may hold benchmarks behind import.meta.vitest',
    kind: textOrTexts,
    default: [],
  },
  'benchmark.provider': { description: 'The path of a module that exports what measures', kind: text },
  'benchmark.retainSamples': {
    description: "Keep every sample in the results of the context's bench",
    kind: boolean,
    default: false,
  },
  'benchmark.suppressExportGetterWarnings': {
    description: 'Passed to a provider. Tutti has no such warning, since exports are plain properties',
    kind: boolean,
    default: false,
  },
  'benchmark.reporters': {
    description: 'Reporters of benchmarks in dialect 4',
    kind: either(text, object, anyList),
    default: ['default'],
  },
  'benchmark.outputFile': { description: 'Where those reporters write', kind: either(text, object) },
  'benchmark.compare': { description: 'A file of earlier results to compare with', kind: text },
  'benchmark.outputJson': { description: 'The file that results are written to', kind: text },
  'benchmark.includeSamples': {
    description: 'Keep every sample in the results of the top-level bench',
    kind: boolean,
    default: false,
  },
  'compare': {
    description: 'A file of earlier benchmark results to compare with',
    kind: text,
    scope: 'caller',
    flag: takes('<path>'),
  },
  'outputJson': {
    description: 'The file that benchmark results are written to',
    kind: text,
    scope: 'caller',
    flag: takes('<path>'),
  },
}
