import type { Dialect } from '../model/dialect/dialect.js'
import type { Kind } from './kinds.js'

/** One row of the option table. Its key is the option's dotted path. */
export interface Option {
  description: string
  kind: Kind
  /** The value when none is given. */
  default?: unknown
  /** The value when none is given, if the dialects differ in it. `defaultNote` tells the manual both. */
  defaultIn?: (dialect: Dialect) => unknown
  /** Describes a default that depends on the machine or on other options. */
  defaultNote?: string
  /** Present when the command line can set the option. */
  flag?: Flag
  /**
   * How the option reaches projects. Without a scope, each project has its own.
   * - `root`: the root config decides for all.
   * - `caller`: the same, and only a flag or an API call can give it.
   * - `inherited`: a project without a value takes the root's, and a flag overrides all.
   * - `overridden`: a flag overrides all.
   */
  scope?: 'root' | 'caller' | 'inherited' | 'overridden'
  /** Takes the place of `scope`, if the dialects differ in it. */
  scopeIn?: (dialect: Dialect) => Option['scope']
  /** Whether the value may hold a password, so that no message shows it. */
  secret?: boolean
  /** Whether an object may hold keys that the table lacks. */
  open?: boolean
  /** The values that Tutti accepts with a warning, because it does not implement them. */
  unsupported?: (value: unknown) => boolean
}

export interface Flag {
  /** The flag's name, when it is not the option's path. */
  name?: string
  short?: string
  /** `<value>` is required and `[value]` is optional. A flag without one is a switch. */
  argument?: string
}

export type OptionTable = Record<string, Option>

/** A flag without an argument. */
export const SWITCH: Flag = {}

export function takes(argument: string, short?: string): Flag {
  return { argument, short }
}

/** The default of `include`. */
export const defaultInclude: string[] = ['**/*.{test,spec}.?(c|m)[jt]s?(x)']
/** The default of `exclude`. */
export const defaultExclude: string[] = ['**/node_modules/**', '**/.git/**']
