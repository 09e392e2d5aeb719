// A hot loop that calls an imported function, in a test and on plain Node.
//
//   node bench/hot-loop.mjs
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { cleanEnv, median, timeRunner, tuttiHost, writeFiles } from './hosts.mjs'

const loop = from => `import { mix } from '${from}'
export function loop() {
  let value = 1
  for (let i = 0; i < 1e8; i++) value = mix(value, i)
  return value
}`

const host = tuttiHost()
const cwd = writeFiles(join(host, 'hot-loop'), {
  'package.json': '{ "type": "module" }',
  'mix.js': 'export function mix(a, b) { return (Math.imul(a, 31) + b) | 0 }',
  'index.js': `export * from './mix.js'`,
  'direct.js': loop('./mix.js'),
  'barrel.js': loop('./index.js'),
  'measure.js': `import { writeFileSync } from 'node:fs'
    import * as barrel from './barrel.js'
    import * as direct from './direct.js'
    const time = ({ loop }) => Array.from({ length: 7 }, () => { const start = performance.now(); loop(); return performance.now() - start })
    writeFileSync('times.json', JSON.stringify({ direct: time(direct), barrel: time(barrel) }))`,
  'a.test.js': `import { test } from 'vitest'\ntest('loops', () => import('./measure.js'), 0)`,
})
const times = () => JSON.parse(readFileSync(join(cwd, 'times.json'), 'utf8'))

execFileSync(process.execPath, ['measure.js'], { cwd, env: cleanEnv })
const native = times()
await timeRunner(host, 'hot-loop', ['run'])
for (const [kind, ours] of Object.entries(times())) {
  console.log(
    `${kind}: Node ${median(native[kind]).toFixed(0)} ms, Tutti ${median(ours).toFixed(0)} ms, a ratio of ${(median(ours) / median(native[kind])).toFixed(2)}`,
  )
}
