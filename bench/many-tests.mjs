// One file with 5,000 tests, then with 50,000: time should grow no faster than the work.
//
//   node bench/many-tests.mjs
import { join } from 'node:path'
import { timeRunner, tuttiHost, vitestHost, writeFiles } from './hosts.mjs'

for (const [name, host] of Object.entries({ Vitest: vitestHost(), Tutti: tuttiHost() })) {
  const seconds = []
  for (const count of [5000, 50_000]) {
    writeFiles(join(host, 'many-tests'), { 'a.test.js': `for (let i = 0; i < ${count}; i++) test('case ' + i, () => expect(i).toBe(i))` })
    seconds.push(await timeRunner(host, 'many-tests', ['run', '--globals', '--reporter=dot']))
  }
  console.log(`${name}: ${seconds[0].toFixed(2)} s, then ${seconds[1].toFixed(2)} s, a ratio of ${(seconds[1] / seconds[0]).toFixed(1)}`)
}
