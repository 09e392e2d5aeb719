import { type Profiler, Session } from 'node:inspector'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { normalize } from 'pathe'
import { type Counters, COUNTERS_GLOBAL, type ScriptHits } from '../model/coverage.js'
import type { AfterSuiteRunMeta } from '../model/events.js'
import { distDir } from '../model/node/package-paths.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import { WRAPPER } from './modules/commonjs.js'
import type { FileModules } from './modules/file-modules.js'
import type { WorkerModules } from './modules/worker-modules.js'

interface CustomModule {
  startCoverage?: (options: { isolate: boolean }) => unknown
  takeCoverage?: (options: object) => unknown
  stopCoverage?: (options: { isolate: boolean }) => unknown
}

// V8 counts exactly only in code that it compiled while counting, so the session is never closed.
let session: Session | undefined

/** Flattens nested ranges, of which the innermost counts, into the changes of the count. */
export function changesOf(functions: Pick<Profiler.FunctionCoverage, 'ranges'>[]): number[] {
  const ranges = functions.flatMap(({ ranges }) => ranges).sort((a, b) => a.startOffset - b.startOffset || b.endOffset - a.endOffset)
  const open: Profiler.CoverageRange[] = []
  const changes: number[] = []
  for (const range of ranges) {
    while (open.length > 0 && open.at(-1)!.endOffset <= range.startOffset) open.pop()
    const outer = open.at(-1)
    const endOffset = Math.min(range.endOffset, outer?.endOffset ?? Infinity)
    const change = range.count - (outer?.count ?? 0)
    if (change !== 0) changes.push(range.startOffset, change, endOffset, -change)
    open.push({ ...range, endOffset })
  }
  return changes
}

function takeFromV8(): Profiler.ScriptCoverage[] {
  let scripts: Profiler.ScriptCoverage[] = []
  // Within one thread, the inspector answers before `post` returns.
  session!.post('Profiler.takePreciseCoverage', (error, taken) => scripts = error ? [] : taken.result)
  return scripts
}

function identify(url: string, modules: FileModules, worker: WorkerModules): Omit<ScriptHits, 'changes'> | undefined {
  if (url.includes('/node_modules/') || !/^(?:file:|\/|\w:)/.test(url)) return undefined
  const id = url.startsWith('file:') ? normalize(fileURLToPath(url)) : url
  if (modules.sources.definitions.has(id)) return { id, rules: 'source' }
  if (id.startsWith(`${distDir}/`)) return undefined
  if (worker.packages.definitions.has(url)) return { id, rules: 'package' }
  return id in createRequire(import.meta.url).cache ? { id, rules: 'package', wrapperWidth: WRAPPER.length } : undefined
}

function startV8(modules: FileModules, worker: WorkerModules): () => ScriptHits[] {
  if (!session) {
    session = new Session()
    session.connect()
    session.post('Profiler.enable')
    session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true })
  }
  return () => takeFromV8().flatMap(({ url, functions }) => {
    const script = identify(url, modules, worker)
    return script ? { ...script, changes: changesOf(functions) } : []
  })
}

/** Leaves the counters at zero, because without isolation the modules go on using them. */
function takeCounters(): Record<string, Counters> {
  const all = (globalThis as { [COUNTERS_GLOBAL]?: Record<string, Counters> })[COUNTERS_GLOBAL] ?? {}
  return Object.fromEntries(Object.entries(all).map(([name, { s, f, b }]) => {
    const taken = { s: { ...s }, f: { ...f }, b: Object.fromEntries(Object.entries(b).map(([key, counts]) => [key, [...counts]])) }
    for (const counts of [s, f]) for (const key in counts) counts[key] = 0
    for (const key in b) b[key].fill(0)
    return [name, taken]
  }))
}

async function startCustom({ coverage, isolate }: SerializedConfig, modules: FileModules): Promise<() => Promise<unknown>> {
  const module = (await modules.evaluator.import(coverage.customProviderModule!)).default as CustomModule
  const options = { isolate: isolate !== false }
  await module.startCoverage?.(options)
  return async () => {
    const taken = await module.takeCoverage?.({})
    await module.stopCoverage?.(options)
    return taken
  }
}

/** Call it before a file loads any source. The result takes what was counted since. */
export async function startCoverage(config: SerializedConfig, modules: FileModules, worker: WorkerModules): Promise<() => Promise<Omit<AfterSuiteRunMeta, 'testFiles'>>> {
  const { provider } = config.coverage
  const take = provider === 'istanbul' ? takeCounters : provider === 'custom' ? await startCustom(config, modules) : startV8(modules, worker)
  return async () => ({ coverage: await take(), environment: modules.sources.environment, projectName: config.name })
}
