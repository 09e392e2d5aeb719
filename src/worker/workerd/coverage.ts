import type { Session } from 'node:inspector/promises'
import { fileURLToPath } from 'node:url'
import {
  type CustomCoverageModule,
  hitsOf,
  type ScriptHits,
  startCustomCoverage,
  takeCounters,
} from '../../model/coverage.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import { withSlashes } from '../../model/with-slashes.js'
import type { Registry } from './registry.js'

// V8 counts exactly only in code that it compiled while counting, so the session is never closed.
let profiler: Promise<Session> | undefined

/** The pool turns this module on only for a run that needs it. */
async function startProfiler(): Promise<Session> {
  const { default: inspector } = await import('node:inspector/promises')
  const session = new inspector.Session()
  session.connect()
  await session.post('Profiler.enable')
  await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true })
  return session
}

async function takeHits(session: Session, { coverage }: SerializedConfig, registry: Registry): Promise<ScriptHits[]> {
  const { result } = await session.post('Profiler.takePreciseCoverage')
  return result.flatMap(({ url, functions }) => {
    const id = withSlashes(url.startsWith('file:') ? fileURLToPath(url) : url)
    const isCounted = registry.definitions.has(id) && !id.includes('/node_modules/')
    return isCounted ? { id, rules: 'source', ...hitsOf(functions, coverage) } : []
  })
}

/** Call it before a file loads any source. The result takes what was counted since. */
export async function startCoverage(config: SerializedConfig, registry: Registry): Promise<() => unknown> {
  const { provider, customProviderModule } = config.coverage
  if (provider === 'istanbul') return () => takeCounters(config.coverage)
  if (provider === 'custom') {
    const { default: custom } = await registry.loader.import(customProviderModule!)
    return startCustomCoverage(custom as CustomCoverageModule, config)
  }
  const session = await (profiler ??= startProfiler())
  return () => takeHits(session, config, registry)
}
