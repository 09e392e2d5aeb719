import { coverageFilesDirectoryOf } from '../model/coverage.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import type { SnapshotUpdateState } from '../model/snapshot.js'
import { colors } from '../text/colors.js'
import type { Settings } from './resolved-types.js'
import { isPlain, toPattern } from './values.js'

/**
 * What the API has changed for every project since the config was loaded. A key that is present wins, even as
 * `undefined`.
 */
export interface ConfigOverride {
  /** Selects tests by their full name. */
  testNamePattern?: RegExp | undefined
  /** Which snapshots are written. */
  snapshotOptions?: { updateSnapshot: SnapshotUpdateState }
}

const COPIED = [
  'dialect',
  'name',
  'color',
  'root',
  'base',
  'mode',
  'watch',
  'standalone',
  'pool',
  'isolate',
  'statelessAddons',
  'maxWorkers',
  'globals',
  'injectCjsGlobals',
  'setupFiles',
  'runner',
  'environmentOptions',
  'passWithNoTests',
  'lastFailed',
  'mergeReportsLabel',
  'fsModuleCache',
  'attachmentsDir',
  'allowOnly',
  'tags',
  'tagsFilter',
  'strictTags',
  'includeTaskLocation',
  'testTimeout',
  'hookTimeout',
  'maxConcurrency',
  'retry',
  'repeats',
  'taskTitleValueFormatTruncate',
  'bail',
  'slowTestThreshold',
  'clearMocks',
  'mockReset',
  'restoreMocks',
  'unstubGlobals',
  'unstubEnvs',
  'fakeTimers',
  'expect',
  'chaiConfig',
  'diff',
  'snapshotSerializers',
  'snapshotEnvironment',
  'disableConsoleIntercept',
  'printConsoleTrace',
  'logHeapUsage',
  'detectAsyncLeaks',
  'inspect',
  'inspectBrk',
  'inspector',
] as const

/** A deep copy without functions, which cannot cross a process. */
function plainData<T>(value: T): T {
  if (Array.isArray(value)) return value.map(plainData) as T
  if (isPlain(value)) return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, plainData(one)])) as T
  return typeof value === 'function' ? (undefined as T) : value
}

function serializeBenchmark({ benchmark, mode, name }: Settings): SerializedConfig['benchmark'] {
  const { includeSamples, retainSamples = false, provider, suppressExportGetterWarnings = false } = benchmark
  const enabled = mode === 'benchmark' || benchmark.projectName !== undefined
  const projectName = benchmark.projectName ?? name
  return { enabled, includeSamples, retainSamples, provider, suppressExportGetterWarnings, projectName }
}

/** The part of a config that workers get. `env` holds Vite's variables. */
export function serializeConfig(
  config: Settings,
  override: ConfigOverride,
  vite: Pick<SerializedConfig, 'env' | 'defines'>,
): SerializedConfig {
  const { coverage, deps } = config
  const { shuffle, concurrent, seed, hooks, setupFiles } = config.sequence
  const { updateSnapshot, expand, snapshotFormat } = config.snapshotOptions
  const { enabled, provider, reportsDirectory, htmlDir, customProviderModule, autoAttachSubprocess } = coverage
  const coverageFilesDirectory = coverageFilesDirectoryOf(reportsDirectory, config.shard)
  return plainData({
    ...(Object.fromEntries(COPIED.map(name => [name, config[name]])) as Pick<
      SerializedConfig,
      (typeof COPIED)[number]
    >),
    env: { ...vite.env, ...config.env },
    defines: vite.defines,
    disableColors: !colors().isColorSupported,
    deps: { interopDefault: deps.interopDefault, moduleDirectories: deps.moduleDirectories },
    testNamePattern: toPattern(('testNamePattern' in override ? override : config).testNamePattern, 'testNamePattern'),
    sequence: { shuffle, concurrent, seed, hooks, setupFiles },
    snapshotOptions: { updateSnapshot, expand, snapshotFormat, ...override.snapshotOptions },
    coverage: {
      enabled,
      provider,
      reportsDirectory,
      htmlDir,
      perTest: coverage.perTest,
      isBorrowed: coverage.isBorrowed,
      customProviderModule,
      autoAttachSubprocess,
      coverageFilesDirectory,
    },
    benchmark: serializeBenchmark(config),
    experimental: {
      importDurations: config.experimental.importDurations,
      traceTimeline: config.experimental.traceTimeline,
    },
  })
}
