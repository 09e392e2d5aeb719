import type { BuiltInReporters } from '../api/extensions/load-reporters.js'
import { resultsWriter } from './benchmark/results-writer.js'
import { BenchmarkReportsMap, ReportersMap } from './index.js'
import type { LiveServer } from './ui/server.js'

export const builtInReporters: BuiltInReporters = {
  byName: mode => ({ ...ReportersMap, ...(mode === 'benchmark' && BenchmarkReportsMap) }),
  implied(vitest) {
    const { outputJson } = vitest.config.benchmark
    return vitest.config.mode === 'benchmark' && outputJson ? [resultsWriter(vitest, outputJson)] : []
  },
  async serve(vitest, previous) {
    const server = new (await import('./ui/server.js')).LiveServer(vitest)
    await server.start(previous as LiveServer | undefined)
    return server
  },
}
