import type { DevEnvironment } from 'vite'
import type { Awaitable } from '../../model/basic-types.js'
import type { InlineConfig, TestProjectConfiguration } from '../options.js'
import type { TestProject } from '../test-project.js'
import type { Vitest } from '../vitest.js'

/** The module that a cache key is wanted for. */
export interface CacheKeyIdGeneratorContext {
  /** The environment that transforms it. */
  environment: DevEnvironment
  /** Its id. */
  id: string
  /** Its text. */
  sourceCode: string
}

/** Gives what else a module's transform depends on, or `false` if it must not be stored. */
export type CacheKeyIdGenerator = (context: CacheKeyIdGeneratorContext) => string | undefined | null | false

/** What a plugin's `configureVitest` hook gets. */
export interface VitestPluginContext {
  /** The instance. Its reporters are not loaded yet, so `vitest.config.reporters` can still change. */
  vitest: Vitest
  /** The project that has the plugin. */
  project: TestProject
  /** Adds projects, and gives those that pass the `project` filter. */
  injectTestProjects: (config: TestProjectConfiguration | TestProjectConfiguration[]) => Promise<TestProject[]>
  /** Adds to the key of each stored transform. A string also vouches that this plugin's output may be stored. */
  defineCacheKeyGenerator: (callback: CacheKeyIdGenerator) => void
  /** The earlier name of `defineCacheKeyGenerator`. */
  experimental_defineCacheKeyGenerator: (callback: CacheKeyIdGenerator) => void
}

type ConfigureVitest = (context: VitestPluginContext) => Awaitable<unknown>

declare module 'vite' {
  interface UserConfig {
    /** The test options. */
    test?: InlineConfig
  }

  // oxlint-disable-next-line no-unused-vars -- The parameter must repeat Vite's declaration.
  interface Plugin<A = any> {
    /** Called for each project that has the plugin, once every config is resolved. */
    configureVitest?: ConfigureVitest | { handler: ConfigureVitest }
  }
}
