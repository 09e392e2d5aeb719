// oxlint-disable-next-line typescript/triple-slash-reference -- ambient modules cannot be imported
/// <reference path="../../satellites.d.ts" preserve="true" />
export { mergeConfig } from 'vite'
export type { ConfigEnv, Plugin, UserConfig as ViteUserConfig } from 'vite'
export {
  configDefaults,
  coverageConfigDefaults,
  defaultBrowserPort,
  defineConfig,
  defineProject,
  defineWorkspace,
} from '../api/define-config.js'
export type {
  ViteUserConfigExport,
  ViteUserConfigFn,
  ViteUserConfigFnObject,
  ViteUserConfigFnPromise,
} from '../api/define-config.js'
export type { WatcherTriggerPattern } from '../config/option-types.js'
export { defaultExclude, defaultInclude } from '../config/option.js'
export type {
  TestProjectConfiguration,
  TestProjectInlineConfiguration,
  UserConfig as TestUserConfig,
  UserProjectConfigExport,
  UserProjectConfigFn,
  UserWorkspaceConfig,
} from '../api/options.js'
export type { VitestPluginContext } from '../api/extensions/vite-augmentation.js'
export type { TestTagDefinition } from '../model/serialized-config.js'
