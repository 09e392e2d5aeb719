// One file with 5,000 tests, then with 50,000: time should grow no faster than the work, and memory stay near Vitest's.
//
//   node bench/many-tests.mjs
import { join } from 'node:path'
import { timeAndWeighRunner, tuttiHost, vitestHost, writeFiles } from './hosts.mjs'

async function measure(host, count) {
  writeFiles(join(host, 'many-tests'), {
    'a.test.js': `for (let i = 0; i < ${count}; i++) test('case ' + i, () => expect(i).toBe(i))`,
  })
  return timeAndWeighRunner(host, 'many-tests', ['run', '--globals', '--reporter=dot'])
}

for (const [name, host] of Object.entries({ Vitest: vitestHost(), Tutti: tuttiHost() })) {
  const [few, many] = [await measure(host, 5000), await measure(host, 50_000)]
  console.log(
    `${name}: ${few.seconds.toFixed(2)} s, then ${many.seconds.toFixed(2)} s and ${many.peak.toFixed(0)} MB; ${(many.seconds / few.seconds).toFixed(1)} times as long`,
  )
}
