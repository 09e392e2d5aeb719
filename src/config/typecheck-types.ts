/** Tests of types. */
export interface TypecheckConfig {
  /** Checks types as well as running tests. */
  enabled?: boolean
  /** Checks types and runs no tests. */
  only?: boolean
  /** The command that checks. */
  checker: 'tsc' | 'vue-tsc' | (string & Record<never, never>)
  /** Globs of type test files. */
  include: string[]
  /** Globs of files that are never type tests. */
  exclude: string[]
  /** Also checks JavaScript files. */
  allowJs?: boolean
  /** Lets errors outside test files pass. */
  ignoreSourceErrors?: boolean
  /** Runs the checker in build mode, which follows project references. */
  build?: boolean
  /** The path of the tsconfig file. */
  tsconfig?: string
  /** Milliseconds that the checker may take to start. */
  spawnTimeout?: number
}
