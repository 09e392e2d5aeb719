import { isatty } from 'node:tty'
import { resolve } from 'pathe'
import { isAgent, isCI } from 'std-env'
import type { ConfigEnv, UserConfig as ViteUserConfig } from 'vite'
import { chooseDialect } from '../config/choose-dialect.js'
import type { CoverageOptions, FieldsWithDefaultValues } from '../config/coverage-types.js'
import { defaultReporters, withDefaults } from '../config/defaults.js'
import type { TypecheckConfig } from '../config/typecheck-types.js'
import type {
  InlineConfig,
  TestProjectConfiguration,
  UserProjectConfigExport,
  UserProjectConfigFn,
  UserWorkspaceConfig,
} from './options.js'

/** A config as a function of the mode. */
export type ViteUserConfigFnObject = (env: ConfigEnv) => ViteUserConfig
/** A config as an async function of the mode. */
export type ViteUserConfigFnPromise = (env: ConfigEnv) => Promise<ViteUserConfig>
/** A config as any function of the mode. */
export type ViteUserConfigFn = (env: ConfigEnv) => ViteUserConfig | Promise<ViteUserConfig>
/** What a config file may export. */
export type ViteUserConfigExport =
  | ViteUserConfig
  | Promise<ViteUserConfig>
  | ViteUserConfigFnObject
  | ViteUserConfigFnPromise
  | ViteUserConfigFn

/** Types a config, and returns it unchanged. */
export function defineConfig(config: ViteUserConfig): ViteUserConfig
/** Types the promise of a config. */
export function defineConfig(config: Promise<ViteUserConfig>): Promise<ViteUserConfig>
/** Types a function that makes a config. */
export function defineConfig(config: ViteUserConfigFnObject): ViteUserConfigFnObject
/** Types an async function that makes a config. */
export function defineConfig(config: ViteUserConfigFnPromise): ViteUserConfigFnPromise
/** Types a config in any of its forms. */
export function defineConfig(config: ViteUserConfigExport): ViteUserConfigExport
export function defineConfig(config: ViteUserConfigExport): ViteUserConfigExport {
  return config
}

/** Types the config of one project, which lacks the options that only the root decides. */
export function defineProject(config: UserWorkspaceConfig): UserWorkspaceConfig
/** Types the promise of a project's config. */
export function defineProject(config: Promise<UserWorkspaceConfig>): Promise<UserWorkspaceConfig>
/** Types a function that makes a project's config. */
export function defineProject(config: UserProjectConfigFn): UserProjectConfigFn
/** Types a project's config in any of its forms. */
export function defineProject(config: UserProjectConfigExport): UserProjectConfigExport
export function defineProject(config: UserProjectConfigExport): UserProjectConfigExport {
  return config
}

/** Types the list that a `vitest.workspace` file exports. */
export function defineWorkspace(projects: TestProjectConfiguration[]): TestProjectConfiguration[] {
  return projects
}

const PUBLISHED = [
  'isolate',
  'globals',
  'environment',
  'clearMocks',
  'restoreMocks',
  'mockReset',
  'unstubGlobals',
  'unstubEnvs',
  'include',
  'exclude',
  'teardownTimeout',
  'forceRerunTriggers',
  'update',
  'silent',
  'hideSkippedTests',
  'ui',
  'uiBase',
  'css',
  'coverage',
  'fakeTimers',
  'maxConcurrency',
  'dangerouslyIgnoreUnhandledErrors',
  'slowTestThreshold',
  'disableConsoleIntercept',
  'detectAsyncLeaks',
] as const

type ConfigDefaults = Required<
  Pick<InlineConfig, (typeof PUBLISHED)[number] | 'allowOnly' | 'watch' | 'open' | 'api'>
> & {
  reporters: string[]
  typecheck: TypecheckConfig
}

// A config file is evaluated before its root is known.
const dialect = chooseDialect(undefined, resolve())
const defaults = withDefaults<InlineConfig>({}, dialect)

/** The default options, to extend instead of replacing them: `exclude: [...configDefaults.exclude, 'e2e']`. */
export const configDefaults: Readonly<ConfigDefaults> = Object.freeze({
  ...Object.fromEntries(PUBLISHED.map(name => [name, defaults[name]])),
  typecheck: defaults.typecheck,
  allowOnly: !isCI,
  open: !isCI,
  watch: !isCI && !isAgent && isatty(0),
  api: false,
  reporters: dialect.publishesDefaultReporters ? defaultReporters() : [],
} as ConfigDefaults)

/** The default coverage options. */
export const coverageConfigDefaults = defaults.coverage as Required<Pick<CoverageOptions, FieldsWithDefaultValues>>

/** The port that the server of browser tests tries first. */
export const defaultBrowserPort: number = dialect.browserPort
