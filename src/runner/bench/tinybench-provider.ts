import type { Task } from 'tinybench6'
import type { BenchResult } from '../../model/benchmark.js'
import type { BenchmarkProvider } from './types.js'

function resultOf({ name, result }: Task): BenchResult {
  if (result.state === 'errored') throw result.error
  if (result.state !== 'completed') throw new Error(`task "${name}" did not complete: received "${result.state}"`)
  return { ...result, name }
}

/** Measures with tinybench, which is loaded only now. */
export const tinybenchProvider: BenchmarkProvider = {
  async run({ test, config, registrations, options }) {
    const { Bench } = await import('tinybench6')
    const bench = new Bench({ signal: test.context.signal, retainSamples: config.retainSamples, ...options })
    for (const { name, fn, fnOpts } of registrations) bench.add(name, fn, fnOpts)
    return (await bench.run()).map(resultOf)
  },
}
