import { exec } from 'node:child_process'
import { promisify } from 'node:util'
import { afterEach, expect, test } from 'vitest'
import { automock, undoAutospies } from '../../src/mock/automock.js'
import { fn } from '../../src/mock/mock-function.js'
import { restoreAllMocks, spyOn } from '../../src/mock/spy-on.js'
import { waitFor } from '../../src/mock/wait.js'

afterEach(restoreAllMocks)

test('a temporary implementation ends even when its callback fails', async () => {
  const mock = fn(() => 'usual')
  expect(() =>
    mock.withImplementation(
      () => 'other',
      () => {
        throw new Error('sync')
      },
    ),
  ).toThrow('sync')
  await expect(
    mock.withImplementation(
      () => 'other',
      () => Promise.reject(new Error('async')),
    ),
  ).rejects.toThrow('async')
  expect(mock()).toBe('usual')
})

test('spies on a getter and a setter end in either order and leave the property as it was', () => {
  for (const order of [
    ['get', 'set'],
    ['set', 'get'],
  ]) {
    const dial = {
      get level() {
        return 1
      },
      set level(_) {},
    }
    const before = Object.getOwnPropertyDescriptor(dial, 'level')
    const spies = { get: spyOn(dial, 'level', 'get'), set: spyOn(dial, 'level', 'set') }
    spies[order[0]].mockRestore()
    expect(Object.getOwnPropertyDescriptor(dial, 'level')[order[1]]).toBe(spies[order[1]])
    spies[order[1]].mockRestore()
    expect(Object.getOwnPropertyDescriptor(dial, 'level')).toEqual(before)
  }
})

test('a spy that has ended does not undo a later one', () => {
  const bell = { ring: () => 'real' }
  const first = spyOn(bell, 'ring')
  first.mockRestore()
  spyOn(bell, 'ring').mockReturnValue('second')
  first.mockRestore()
  expect(bell.ring()).toBe('second')
})

test('a method behind a getter, under a symbol or on a frozen prototype can be spied on', () => {
  const key = Symbol('key')
  const subject = Object.create(Object.freeze({ frozen: () => 1 }), {
    lazy: { get: () => () => 1, configurable: true },
    [key]: { value: () => 1, configurable: true },
  })
  const results = () => ['frozen', 'lazy', key].map(name => subject[name]())
  for (const name of ['frozen', 'lazy', key]) spyOn(subject, name).mockReturnValue(2)
  expect(results()).toEqual([2, 2, 2])
  restoreAllMocks()
  expect([results(), Object.hasOwn(subject, 'frozen')]).toEqual([[1, 1, 1], false])
})

test('a method of arrays can be spied on', () => {
  const push = spyOn(Array.prototype, 'push')
  const list = []
  list.push('item')
  const { calls } = push.mock
  push.mockRestore()
  expect([list, calls]).toEqual([['item'], [['item']]])
})

test('each instance keeps the methods of the class that made it', () => {
  const Shape = fn()
    .mockImplementationOnce(
      class {
        sides() {
          return 3
        }
      },
    )
    .mockImplementationOnce(
      class {
        sides() {
          return 4
        }
      },
    )
  const shapes = [new Shape(), new Shape()]
  expect(shapes.map(shape => [shape.sides(), shape instanceof Shape])).toEqual([
    [3, true],
    [4, true],
  ])
  expect(Shape.mock.instances[1]).toBe(shapes[1])
  expect(() => new (fn().mockReturnValue({}))()).toThrow('mockReturnValue')
})

test('an automocked class can be extended, and a spied one keeps its private fields', () => {
  class Counter {
    #count = 0
    next() {
      return ++this.#count
    }
  }
  class Fixed extends automock(Counter) {
    next() {
      return 'own'
    }
  }
  const spied = new (automock(Counter, { spy: true }))()
  expect([new Fixed().next(), spied.next(), spied.next(), spied.next.mock.calls.length]).toEqual(['own', 1, 2, 2])
})

test('spying on a value keeps its objects, their classes and their private fields, until it is undone', () => {
  class Base {
    #secret = 1
    read() {
      return this.#secret
    }
  }
  class Derived extends Base {}
  const { read } = Base.prototype
  const shared = new Derived()
  const spied = automock({ Base, Derived, list: [shared] }, { spy: true })
  expect([
    spied.list[0] === shared,
    shared.read(),
    shared instanceof spied.Derived,
    new spied.Derived() instanceof spied.Base,
  ]).toEqual([true, 1, true, true])
  expect(spied.Base.prototype.read.mock.contexts[0]).toBe(shared)
  undoAutospies()
  expect([Base.prototype.read, shared.read]).toEqual([read, read])
})

test('waitFor starts no try while one is pending', async () => {
  const callback = fn(() => new Promise(() => {}))
  await expect(waitFor(callback, { interval: 1, timeout: 20 })).rejects.toThrow('Timed out')
  expect(callback.mock.calls).toHaveLength(1)
})

test('an automocked function keeps its number of parameters', () => {
  expect(automock({ handle: (error, request) => [error, request] }).handle).toHaveLength(2)
})

test('the promise form of an automocked function is a mock too', async () => {
  const mocked = automock({ exec })
  mocked.exec[promisify.custom].mockResolvedValue({ stdout: 'main' })
  expect(await promisify(mocked.exec)('git branch')).toEqual({ stdout: 'main' })
})

test('waitFor times out with an error even if the callback throws nothing', async () => {
  await expect(waitFor(() => Promise.reject(), { interval: 1, timeout: 5 })).rejects.toEqual(
    new Error('Timed out in waitFor!'),
  )
})

test('a mock whose name is empty has the usual one', () => {
  expect(fn().mockName('').getMockName()).toBe('vi.fn()')
})

test('a label in place of an implementation does no harm until it is called', () => {
  expect(fn('load').mockReturnValue(7)()).toBe(7)
  expect(fn('load')).toThrow(TypeError)
})

test('a spy on a proxy whose descriptors have no value is restored to the method', () => {
  const made = { count: () => 7 }
  const unnamed = { configurable: true, enumerable: true, writable: true }
  const table = new Proxy(
    {},
    {
      get: (own, key) => (key in own ? own : made)[key],
      getOwnPropertyDescriptor: (own, key) => Reflect.getOwnPropertyDescriptor(own, key) ?? (made[key] && unnamed),
    },
  )
  const spy = spyOn(table, 'count').mockReturnValue(0)
  expect(table.count()).toBe(0)
  spy.mockRestore()
  expect(table.count).toBe(made.count)
})
