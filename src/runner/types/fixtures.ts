import type { Awaitable } from '../../model/basic-types.js'
import type { TestContext } from '../../model/context.js'
import type { TestAPI } from './api.js'

/** How long a fixture's value lives. */
export type FixtureScope = 'test' | 'file' | 'worker'

/** The options of a fixture. */
export interface FixtureOptions {
  /** Sets the fixture up even for tests that do not name it. */
  auto?: boolean
  /** Lets a value of the config's `provide` replace it. */
  injected?: boolean
  /** How long the value lives. The default is `test`. */
  scope?: FixtureScope
}

/** The options of a fixture in this scope. */
type OptionsIn<Scope extends FixtureScope> = Omit<FixtureOptions, 'scope'> &
  (Scope extends 'test' ? { scope?: Scope } : { scope: Scope })

/** Hands a fixture's value to the test, and resolves when it is time to tear down. */
export type Use<T> = (value: T) => Promise<void>

/** Sets up, hands the value to `use`, and tears down. */
type Provider<Value, Context> = (context: Context, use: Use<Value>) => Promise<void>
/** Returns the value, and may register a cleanup. */
type Builder<Value, Context> = (
  context: Context,
  fixture: { onCleanup: (cleanup: () => Awaitable<void>) => void },
) => Value | Promise<Value>
/** Matches every function. */
type AnyFunction = (...args: any[]) => any
/** A value that is no function, and so cannot be taken for a builder. */
type Constant<Value> = Value extends AnyFunction ? never : Value

/** A fixture that sets up, calls `use`, and tears down. */
export type FixtureFn<T, K extends keyof T, Extra> = Provider<T[K], Omit<T, K> & Extra>

/** A fixture as a function or, unless its value is a function, as that value. */
export type Fixture<T, K extends keyof T, Extra = object> =
  | (AnyFunction extends T[K] ? never : T[K])
  | FixtureFn<T, K, Omit<Extra, Exclude<keyof T, K>>>

/** The object that `test.extend` takes. */
export type Fixtures<T, Extra = object> = {
  [K in keyof T]: Fixture<T, K, Extra & TestContext> | [Fixture<T, K, Extra & TestContext>, FixtureOptions?]
}

/** The fixtures of an extended `test`. */
export type InferFixturesTypes<T> = T extends TestAPI<infer Extra> ? Extra : T

/** The key under which a context remembers the fixtures of a scope. It exists only as a type. */
type Marker<Scope extends FixtureScope> = `$__${Scope}`
/** The fixtures of one scope. */
type InScope<Extra, Scope extends FixtureScope> =
  Marker<Scope> extends keyof Extra ? NonNullable<Extra[Marker<Scope>]> : object
/** The fixtures with one more. */
type Added<Extra, Scope extends FixtureScope, Name extends string, Value> = Omit<Extra, Marker<Scope>> &
  Record<Name, Value> & { readonly [Key in Marker<Scope>]?: InScope<Extra, Scope> & Record<Name, Value> }
/** The fixtures that live longer than a test. */
type Outliving<Extra> = InScope<Extra, 'worker'> & InScope<Extra, 'file'>
/** What a fixture of this name may be: a replacement keeps the type. */
type Allowed<Extra, Name> = Name extends keyof Extra ? Extra[Name] : unknown

/** The fixtures that the hooks of a whole suite can use. */
export type SuiteContext<Extra> = [Extract<keyof Extra, Marker<FixtureScope>>] extends [never]
  ? Extra
  : Outliving<Extra>

/** The types of fixtures, grouped by how long they live. */
interface FixturesByScope {
  /** Those that are set up for each test. */
  $test?: Record<string, any>
  /** Those that are set up once for a file. */
  $file?: Record<string, any>
  /** Those that are set up once for a worker. */
  $worker?: Record<string, any>
}

/** The fixtures of one group. */
type Group<T extends FixturesByScope, Key extends keyof FixturesByScope> = Key extends keyof T
  ? NonNullable<T[Key]>
  : object
/** The fixtures of every group. */
type AllGroups<T extends FixturesByScope> = Group<T, '$test'> & Group<T, '$file'> & Group<T, '$worker'>
/** How the fixtures of a test are defined. */
type TestScoped<Values, Context> = {
  [K in keyof Values]: Values[K] | Provider<Values[K], Context> | [Provider<Values[K], Context>, OptionsIn<'test'>?]
}
/** How the fixtures of a file or a worker are defined. */
type LongLived<Values, Context, Scope extends FixtureScope> = {
  [K in keyof Values]: [Provider<Values[K], Context>, OptionsIn<Scope>]
}
/** The object that `test.extend` takes with grouped types. */
type ScopedFixtures<T extends FixturesByScope, Extra> = TestScoped<
  Group<T, '$test'>,
  AllGroups<T> & Extra & TestContext
> &
  LongLived<Group<T, '$file'>, Group<T, '$file'> & Group<T, '$worker'> & Extra, 'file'> &
  LongLived<Group<T, '$worker'>, Group<T, '$worker'> & Extra, 'worker'>

/** The forms of `test.extend`. */
export interface Extend<Extra> {
  /** Adds a fixture that is built once for a worker. */
  <K extends string, T extends Allowed<Extra, K>>(
    name: K,
    options: OptionsIn<'worker'>,
    build: Builder<T, InScope<Extra, 'worker'>>,
  ): TestAPI<Added<Extra, 'worker', K, T>>
  /** Adds a fixture that is built once for a file. */
  <K extends string, T extends Allowed<Extra, K>>(
    name: K,
    options: OptionsIn<'file'>,
    build: Builder<T, Outliving<Extra>>,
  ): TestAPI<Added<Extra, 'file', K, T>>
  /** Adds a fixture with options that is built for each test. */
  <K extends string, T extends Allowed<Extra, K>>(
    name: K,
    options: OptionsIn<'test'>,
    build: Builder<T, Extra & TestContext>,
  ): TestAPI<Added<Extra, 'test', K, T>>
  /** Adds a fixture that is built for each test. */
  <K extends string, T extends Allowed<Extra, K>>(
    name: K,
    build: Builder<T, Extra & TestContext>,
  ): TestAPI<Added<Extra, 'test', K, T>>
  /** Adds a value that worker fixtures can use. */
  <K extends string, T extends Allowed<Extra, K>>(
    name: K,
    options: OptionsIn<'worker'>,
    value: Constant<T>,
  ): TestAPI<Added<Extra, 'worker', K, T>>
  /** Adds a value that file fixtures can use. */
  <K extends string, T extends Allowed<Extra, K>>(
    name: K,
    options: OptionsIn<'file'>,
    value: Constant<T>,
  ): TestAPI<Added<Extra, 'file', K, T>>
  /** Adds a value with options. */
  <K extends string, T extends Allowed<Extra, K>>(
    name: K,
    options: OptionsIn<'test'>,
    value: Constant<T>,
  ): TestAPI<Added<Extra, 'test', K, T>>
  /** Adds a value. */
  <K extends string, T extends Allowed<Extra, K>>(name: K, value: Constant<T>): TestAPI<Added<Extra, 'test', K, T>>
  /** Adds several fixtures, whose types are grouped by scope. */
  <T extends FixturesByScope>(fixtures: ScopedFixtures<T, Extra> & NeedsGroups<T>): TestAPI<AllGroups<T> & Extra>
  /** Adds several fixtures. */
  <T extends Record<string, any> = object>(
    fixtures: Fixtures<T, Extra>,
  ): TestAPI<{ [K in keyof T | keyof Extra]: K extends keyof T ? T[K] : Extra[K & keyof Extra] }>
}

/** Keeps the form with groups from matching a call that gives no type argument. */
type NeedsGroups<T> = FixturesByScope extends T ? never : unknown

/** The forms of `test.override`. */
export interface Override<Extra> {
  /** Replaces a fixture with a builder and options. */
  <K extends keyof Extra>(
    name: K,
    options: FixtureOptions,
    build: Builder<Extra[K], Extra & TestContext>,
  ): TestAPI<Extra>
  /** Replaces a fixture with a builder. */
  <K extends keyof Extra>(name: K, build: Builder<Extra[K], Extra & TestContext>): TestAPI<Extra>
  /** Replaces a fixture with a value and options. */
  <K extends keyof Extra>(name: K, options: FixtureOptions, value: Constant<Extra[K]>): TestAPI<Extra>
  /** Replaces a fixture with a value. */
  <K extends keyof Extra>(name: K, value: Constant<Extra[K]>): TestAPI<Extra>
  /** Replaces several fixtures. */
  (fixtures: Partial<Fixtures<Extra>>): TestAPI<Extra>
}
