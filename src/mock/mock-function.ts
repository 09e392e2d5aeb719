import { isThenable } from '../model/kinds.js'
import { builtInForRunner } from './built-ins.js'
import { Call, clearRecord, createRecord } from './call-record.js'
import { construct, followClass, inheritPrototype } from './construct.js'
import { defineValue, propertiesOf } from './properties.js'
import type { Mock, Mockable, MockContext, MockInstance, Procedure } from './types/mock.js'

const { apply, construct: constructAsIs } = Reflect
const UNNAMED = 'vi.fn()'

/** How to make a mock function. */
export interface MockInstanceOption {
  /** What calls do while the mock has no implementation: the function that is spied on. */
  originalImplementation?: Mockable | undefined
  /** The implementation to begin with, and to return to on a reset. */
  mockImplementation?: Mockable | undefined
  /** The function's `name`. */
  name?: string | symbol
  /** Whether `name` is also the name that assertions show. */
  resetToMockName?: boolean
  /** Called by `mockRestore`. */
  restore?: () => void
  /** A mock that records this one's calls too, and lends its behaviour. */
  parent?: Mock
  /** Called with each object that `new` makes. */
  onConstruct?: (instance: object) => void
  /** @internal Whether the original is a built-in, which the runner's own calls then reach directly. */
  isOnBuiltIn?: boolean
  /** Gives the function that is to be the mock, which passes every call on to `dispatch`. */
  wrap?: (dispatch: Procedure) => Procedure
}

interface MockState {
  record: MockContext
  name: string
  implementation: Mockable | undefined
  queue: Mockable[]
  original: Mockable | undefined
  parent: MockState | undefined
}

const states = new Map<Mock, MockState>()

export function forgetMocks(): void {
  states.clear()
}

function doNothing(): void {}

function nextImplementation(state: MockState): Mockable | undefined {
  const own = state.queue.length > 0 ? state.queue.shift() : state.implementation
  return own ?? (state.parent && nextImplementation(state.parent)) ?? state.original
}

/** An implementation that only produces a value, and so cannot make an instance. */
function producing(method: string, produce: () => unknown): Procedure {
  return function () {
    if (!new.target) return produce()
    const advice = 'Use `mockImplementation` with a `class` keyword instead.'
    throw new TypeError(`Cannot use \`${method}\` when called with \`new\`. ${advice}`)
  }
}

function throwing(value: unknown): Procedure {
  return function () {
    throw value
  }
}

function returnThis(this: unknown): unknown {
  return this
}

function withImplementation(
  mock: Mock,
  state: MockState,
  implementation: Mockable,
  callback: () => unknown,
): Mock | Promise<Mock> {
  const saved = { implementation: state.implementation, queue: state.queue }
  const end = (): void => void Object.assign(state, saved)
  Object.assign(state, { implementation, queue: [] })
  let result: unknown
  try {
    result = callback()
  } catch (error) {
    end()
    throw error
  }
  if (isThenable(result))
    return Promise.resolve(result)
      .finally(end)
      .then(() => mock)
  end()
  return mock
}

/** The members are closures, because libraries call them through proxies and unbound. */
function createMembers(
  mock: Mock,
  state: MockState,
  options: MockInstanceOption,
): Omit<MockInstance, typeof Symbol.dispose> {
  const { name } = state
  const { prototype } = mock
  const change = (changes: Partial<MockState>): Mock => {
    Object.assign(state, changes)
    return mock
  }
  const always = (implementation: Mockable): Mock => change({ implementation })
  const once = (implementation: Mockable): Mock => {
    state.queue.push(implementation)
    return mock
  }
  const mockClear = (): Mock => {
    clearRecord(state.record)
    return mock
  }
  const mockReset = (): Mock => {
    mockClear()
    followClass(mock, prototype, options.mockImplementation ?? state.original)
    return change({ implementation: options.mockImplementation, queue: [], name })
  }
  return {
    mock: state.record,
    getMockName: () => state.name || UNNAMED,
    mockName: name => (typeof name === 'string' ? change({ name }) : mock),
    getMockImplementation: () => (state.queue[0] ?? state.implementation) as Procedure | undefined,
    mockImplementation(implementation) {
      followClass(mock, prototype, implementation ?? state.original)
      return always(implementation)
    },
    mockImplementationOnce: once,
    withImplementation: (implementation: Mockable, callback: () => unknown) =>
      withImplementation(mock, state, implementation, callback) as never,
    mockReturnThis: () => always(returnThis),
    mockReturnValue: value => always(producing('mockReturnValue', () => value)),
    mockReturnValueOnce: value => once(producing('mockReturnValueOnce', () => value)),
    mockThrow: value => always(throwing(value)),
    mockThrowOnce: value => once(throwing(value)),
    mockResolvedValue: value => always(producing('mockResolvedValue', () => Promise.resolve(value))),
    mockResolvedValueOnce: value => once(producing('mockResolvedValueOnce', () => Promise.resolve(value))),
    mockRejectedValue: error => always(producing('mockRejectedValue', () => Promise.reject(error))),
    mockRejectedValueOnce: error => once(producing('mockRejectedValueOnce', () => Promise.reject(error))),
    mockClear,
    mockReset,
    mockRestore: () => {
      mockReset()
      options.restore?.()
    },
  }
}

/**
 * Makes the mock look like the function that it stands for: its length, its static members and its instances' methods.
 */
function resemble(mock: Mock, model: Mockable): void {
  Object.defineProperty(mock, 'length', { value: model.length, configurable: true })
  inheritPrototype(mock, model)
  for (const [key, descriptor] of propertiesOf(model)) {
    // `util.promisify` would take the custom form, and so go around the mock.
    if (!Object.hasOwn(mock, key) && key !== Symbol.for('nodejs.util.promisify.custom'))
      Object.defineProperty(mock, key, { ...descriptor, configurable: true })
  }
}

/** Makes a mock function. `vi.fn`, `vi.spyOn` and automocking are built on it. */
export function createMockInstance(options: MockInstanceOption = {}): Mock<Mockable> {
  const { mockImplementation, originalImplementation, name = 'Mock' } = options
  const state: MockState = {
    record: createRecord(),
    name: options.resetToMockName ? String(name) : UNNAMED,
    implementation: mockImplementation,
    queue: [],
    original: originalImplementation,
    parent: options.parent && states.get(options.parent),
  }
  const spiedBuiltIn = options.isOnBuiltIn ? originalImplementation : undefined

  function dispatch(this: unknown, ...args: unknown[]): unknown {
    const builtIn = builtInForRunner(mock, new.target ? undefined : this, spiedBuiltIn)
    if (builtIn) return new.target ? constructAsIs(builtIn, args) : apply(builtIn, this, args)
    const call = new Call()
    for (let owner: MockState | undefined = state; owner; owner = owner.parent)
      call.enter(owner.record, args, new.target ? undefined : this, new.target !== undefined)
    const implementation = nextImplementation(state) ?? doNothing
    if (new.target) followClass(mock, prototype, implementation)
    try {
      const value = new.target ? construct(mock, implementation, args, new.target) : apply(implementation, this, args)
      if (new.target) options.onConstruct?.(value)
      call.returned(value)
      return value
    } catch (error) {
      call.threw(error)
      throw error
    }
  }

  const mock = (options.wrap?.(dispatch) ?? dispatch) as Mock
  const { prototype } = mock
  Object.defineProperty(mock, 'name', { value: String(name), configurable: true })
  defineValue(mock, '_isMockFunction', true)
  Object.assign(mock, createMembers(mock, state, options))
  if (Symbol.dispose) defineValue(mock, Symbol.dispose, () => mock.mockRestore(), false)
  const model = mockImplementation ?? originalImplementation
  // Suites that came from Jasmine pass a label.
  if (typeof model === 'function') resemble(mock, model)
  states.set(mock, state)
  return mock
}

/** Whether a value is a mock function. */
export function isMockFunction(value: any): value is Mock {
  return typeof value === 'function' && '_isMockFunction' in value && value._isMockFunction === true
}

/** Makes a function that records its calls. Without an implementation it returns `undefined`. */
export function fn<T extends Mockable = Procedure>(implementation?: T): Mock<T> {
  return (
    isMockFunction(implementation) ? implementation : createMockInstance({ mockImplementation: implementation })
  ) as Mock<T>
}

/** Forgets the calls of every mock. */
export function clearAllMocks(): void {
  for (const mock of states.keys()) mock.mockClear()
}

/** Forgets the calls of every mock, and returns each to the behaviour that it was made with. */
export function resetAllMocks(): void {
  for (const mock of states.keys()) mock.mockReset()
}
