import { expect, test } from 'vitest'
import { createSideTable } from '../../src/model/side-table.js'

test('each table keeps its own value for a key, which does not show it', () => {
  const [first, second, key] = [createSideTable(), createSideTable(), {}]
  first.set(key, 1)
  first.set(key, 2)
  expect([first.get(key), second.get(key), first.get({}), first.get(undefined)]).toEqual([
    2,
    undefined,
    undefined,
    undefined,
  ])
  expect(Reflect.ownKeys(key)).toEqual([])
})

test('an heir of a key has no value', () => {
  const [table, key] = [createSideTable(), {}]
  table.set(key, 1)
  expect([table.get(key), table.get(Object.create(key))]).toEqual([1, undefined])
})
