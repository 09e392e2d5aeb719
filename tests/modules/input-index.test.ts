import fc from 'fast-check'
import { expect, test } from 'vitest'
import { InputIndex } from '../../src/modules/inputs/input-index.js'

const id = fc.constantFrom('a', 'b', 'c', 'd', 'e')
const name = fc.constantFrom('x', 'y', 'z')
const input = fc.oneof(
  id.map(id => ({ kind: 'work', id })),
  name.map(name => ({ kind: 'file', path: `/${name}`, digest: 'seen' })),
  name.map(name => ({ kind: 'names', path: '/', names: [name], found: [''] })),
  fc.constant({ kind: 'opaque', reason: 'unknown' }),
)
const step = fc.record({ id, scope: fc.constantFrom('ssr', 'client'), inputs: fc.array(input, { maxLength: 4 }) })

test('the index answers as a search of the latest records would, whenever it is asked', () => {
  const property = fc.property(fc.array(fc.tuple(step, fc.option(name))), steps => {
    const [index, latest] = [new InputIndex(), new Map()]
    const having = matches => [...latest.values()].filter(work => work.inputs.some(matches)).map(work => work.id)
    for (const [work, asked] of steps) {
      index.record({ ...work, inputs: () => work.inputs })
      latest.set(work.scope + work.id, work)
      if (!asked) continue
      const expected = new Set(having(one => one.path === `/${asked}` || one.names?.includes(asked)))
      for (const id of expected) for (const other of having(one => one.id === id)) expected.add(other)
      expect(index.reach(index.readersOf(`/${asked}`).map(reader => reader.id))).toEqual(expected)
      expect(index.opaque.map(one => one.id).sort()).toEqual(having(one => one.kind === 'opaque').sort())
    }
  })
  fc.assert(property, { seed: 1 })
})
