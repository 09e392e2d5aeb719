import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createProject } from '../support/project'

const SIZE = 6

const edge = fc.record({
  to: fc.nat(SIZE - 1),
  kind: fc.constantFrom('named', 'namespace', 'default', 'star', 'renamed', 'bare'),
})
const graphs = fc.array(fc.array(edge, { maxLength: 4 }), { minLength: SIZE, maxLength: SIZE })

/** Each module logs its turn and what hoisted functions give at that point. Later it tells what its imports hold. */
function moduleText(self, edges) {
  const lines = edges.map(
    ({ to, kind }, n) =>
      ({
        named: `import { name${to} as i${n}, count${to} as c${n} } from './m${to}.js'; early.push(i${n}()); late.push(() => c${n})`,
        namespace: `import * as i${n} from './m${to}.js'; early.push(i${n}.name${to}()); late.push(() => Object.keys(i${n}).sort())`,
        default: `import i${n} from './m${to}.js'; late.push(() => i${n})`,
        star: `export * from './m${to}.js'`,
        renamed: `export { count${to} as from${self}_${n} } from './m${to}.js'`,
        bare: `import './m${to}.js'`,
      })[kind],
  )
  return `const early = [], late = []
${lines.join('\n')}
export function name${self}() { return 'm${self}' }
export let count${self} = ${self}
export default 'default ${self}'
globalThis.trace.push(['m${self}', early])
globalThis.steps.push(() => { count${self} += 10 })
globalThis.looks.push(() => late.map(look => look()))`
}

const PROBE = `export async function probe(load) {
  Object.assign(globalThis, { trace: [], steps: [], looks: [] })
  const entry = await load()
  for (const step of steps) step()
  return { trace, looks: looks.map(look => look()), entry: Object.entries(entry).sort().map(([name, value]) => [name, typeof value === 'function' ? value() : value]) }
}`

test.for(['sources', 'node_modules'])(
  'random graphs in %s, with cycles and re-exports, run as in Node',
  async folder => {
    const samples = fc.sample(graphs, { seed: 20261225, numRuns: 60 })
    const project = createProject({
      ...Object.fromEntries(
        samples.flatMap((graph, g) => [
          [`${folder}/g${g}/package.json`, '{ "type": "module" }'],
          ...graph.map((edges, m) => [`${folder}/g${g}/m${m}.js`, moduleText(m, edges)]),
        ]),
      ),
      'probe.js': PROBE,
      'native.js': `import { writeFileSync } from 'node:fs'
      import { probe } from './probe.js'
      const results = []
      for (let g = 0; g < ${samples.length}; g++) results.push(await probe(() => import('./${folder}/g' + g + '/m0.js')))
      writeFileSync('native.json', JSON.stringify(results))`,
      'a.test.js': `import native from './native.json'
      import { probe } from './probe.js'
      test.for(native.map((result, g) => [g, result]))('graph %i', async ([g, result]) => {
        expect(await probe(() => import('./${folder}/g' + g + '/m0.js'))).toEqual(result)
      })`,
    })
    expect(await project.node(['native.js']).ended).toMatchObject({ code: 0 })
    const run = await project.run()
    expect([run.errors, run.report.numPassedTests]).toEqual([{}, samples.length])
  },
)
