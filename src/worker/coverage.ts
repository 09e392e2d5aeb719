import { randomUUID } from 'node:crypto'
import { type Profiler, Session } from 'node:inspector'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import {
  type CustomCoverageModule,
  hitsOf,
  type ScriptHits,
  startCustomCoverage,
  takeCounters,
} from '../model/coverage.js'
import type { AfterSuiteRunMeta } from '../model/events.js'
import { withSlashes } from '../model/with-slashes.js'
import { distDir } from '../system/package-paths.js'
import { locationOf } from '../system/platform.js'
import { SUBPROCESS_FOLDER, takeSubprocessHits } from '../system/subprocess-coverage.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import { WRAPPER } from './modules/commonjs.js'
import type { FileModules } from './modules/file-modules.js'
import { loading } from './modules/load-observer.js'
import type { WorkerModules } from './modules/worker-modules.js'

export type TakeCoverage = () => Promise<Omit<AfterSuiteRunMeta, 'testFiles'>>

// Taken before any test of this file runs, which may replace it.
const { env } = process

// V8 counts exactly only in code that it compiled while counting, so the session is never closed.
let session: Session | undefined

function takeFromV8(): Profiler.ScriptCoverage[] {
  let scripts: Profiler.ScriptCoverage[] = []
  // Within one thread, the inspector answers before `post` returns.
  session!.post('Profiler.takePreciseCoverage', (error, taken) => (scripts = error ? [] : taken.result))
  return scripts
}

function identify(url: string, modules: FileModules, worker: WorkerModules): Omit<ScriptHits, 'changes'> | undefined {
  if (/[/\\]node_modules[/\\]/.test(url) || !/^(?:file:|[/\\]|\w:)/.test(url)) return undefined
  const id = withSlashes(url.startsWith('file:') ? fileURLToPath(url) : url)
  if (modules.sources.definitions.has(id)) return { id, rules: 'source' }
  if (id.startsWith(`${distDir}/`)) return undefined
  if (worker.packages.definitions.has(url)) return { id, rules: 'package' }
  const isRequired = locationOf(id).filename in createRequire(import.meta.url).cache
  return isRequired ? { id, rules: 'package', wrapperWidth: WRAPPER.length } : undefined
}

function startV8({ coverage }: SerializedConfig, modules: FileModules, worker: WorkerModules): () => ScriptHits[] {
  if (!session) {
    session = new Session()
    session.connect()
    session.post('Profiler.enable')
    session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true })
  }
  return () =>
    takeFromV8().flatMap(({ url, functions }) => {
      const script = identify(url, modules, worker)
      if (!script) return []
      const definition = modules.sources.definitions.get(script.id)
      const code = definition && loading.prober?.codeOf(definition)
      return { ...script, ...hitsOf(functions, coverage, code && (offset => code.plainOffset(offset))) }
    })
}

/** Node hands the variable on to each process and thread, even to one that is given an environment of its own. */
function withSubprocesses(take: () => ScriptHits[], { coverage }: SerializedConfig): () => ScriptHits[] {
  if (!coverage.autoAttachSubprocess) return take
  const folder = `${coverage.coverageFilesDirectory}/${SUBPROCESS_FOLDER}/${randomUUID()}`
  env.NODE_V8_COVERAGE = folder
  return () => [...take(), ...takeSubprocessHits(folder)]
}

async function startCustom(config: SerializedConfig, modules: FileModules): Promise<() => Promise<unknown>> {
  const { default: provider } = await modules.evaluator.import(config.coverage.customProviderModule!)
  return startCustomCoverage(provider as CustomCoverageModule, config)
}

/** Call it before a file loads any source. The result takes what was counted since. */
export async function startCoverage(
  config: SerializedConfig,
  modules: FileModules,
  worker: WorkerModules,
): Promise<TakeCoverage> {
  const { provider } = config.coverage
  let take: () => unknown = () => takeCounters(config.coverage)
  if (provider === 'custom') take = await startCustom(config, modules)
  else if (provider !== 'istanbul') take = withSubprocesses(startV8(config, modules, worker), config)
  return async () => ({ coverage: await take(), environment: modules.sources.environment, projectName: config.name })
}
