import type { Awaitable } from './basic-types.js'

/** What `setup` gives back. */
export interface EnvironmentReturn {
  /** Undoes `setup`. It runs after each test file. */
  teardown: (global: any) => Awaitable<void>
}

/** What `setupVM` gives back. */
export interface VmEnvironmentReturn {
  /** The global object of the context. */
  getVmContext: () => Record<string, any>
  /** Releases the context. */
  teardown: () => Awaitable<void>
}

/** The globals that a test file runs among. */
export interface Environment {
  /** The name that reporters and `expect.getState()` show. */
  name: string
  /**
   * Whether modules are transformed for a browser or a server.
   * @deprecated Use `viteEnvironment`.
   */
  transformMode?: 'web' | 'ssr'
  /** The Vite environment that transforms the file's modules. It defaults to `name`. */
  viteEnvironment?: 'client' | 'ssr' | (string & {})
  /** Whether modules may be transformed while `setupVM` runs. Tutti never calls that, so nothing competes with it. */
  prewarmModules?: boolean
  /** Makes a separate context. Tutti's vm pools isolate files without one, and call `setup`. */
  setupVM?: (options: Record<string, any>) => Awaitable<VmEnvironmentReturn>
  /** Installs the environment on the global object. `options` is the whole of `environmentOptions`. */
  setup: (global: any, options: Record<string, any>) => Awaitable<EnvironmentReturn>
}

/** The Vite environment that transforms the modules of each built-in test environment. */
export const VITE_ENVIRONMENTS = {
  'node': 'ssr',
  'edge-runtime': 'ssr',
  'jsdom': 'client',
  'happy-dom': 'client',
} as const

/** That of any other test environment is known only once a worker has loaded it. */
export function builtinViteEnvironment(name: string): string | undefined {
  return Object.hasOwn(VITE_ENVIRONMENTS, name) ? VITE_ENVIRONMENTS[name as keyof typeof VITE_ENVIRONMENTS] : undefined
}
