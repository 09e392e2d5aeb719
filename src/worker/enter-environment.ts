import { isAbsolute, resolve } from 'pathe'
import type { Environment } from '../model/environment.js'
import { TuttiError } from '../model/error.js'
import { UNRESOLVED } from '../model/module-code.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import type { ContextTestEnvironment, HostCalls } from '../model/worker-protocol.js'
import { builtinEnvironments } from './environments/index.js'
import type { FileModules } from './modules/file-modules.js'

/** Finds an environment among ours, at a path, or in the package `vitest-environment-NAME`. */
export async function loadEnvironment(
  name: string,
  root: string,
  modules: FileModules,
  host: HostCalls,
): Promise<Environment> {
  if (Object.hasOwn(builtinEnvironments, name)) return builtinEnvironments[name as keyof typeof builtinEnvironments]
  const isPath = name.startsWith('.') || isAbsolute(name)
  const specifier = isPath ? resolve(root, name) : `vitest-environment-${name}`
  const id = await host.resolve('ssr', specifier, undefined)
  if (id.startsWith(UNRESOLVED)) {
    const advice = isPath
      ? `There is no file ${specifier}.`
      : `Use node, jsdom, happy-dom or edge-runtime, or run: npm install --save-dev ${specifier}`
    throw new TuttiError('TUTTI_UNKNOWN_ENVIRONMENT', `The environment "${name}" was not found. ${advice}`)
  }
  const environment = (await modules.evaluator.import(id)).default as Environment | undefined
  if (typeof environment?.setup !== 'function') {
    throw new TuttiError(
      'TUTTI_INVALID_ENVIRONMENT',
      `The environment "${name}" must export by default an object with a "setup" function.`,
    )
  }
  return environment
}

export function viteEnvironmentOf({ viteEnvironment, transformMode }: Environment): string {
  return viteEnvironment ?? (transformMode === 'web' ? 'client' : 'ssr')
}

/** The config's options, with those from the file's comment under the environment's own key. */
export function environmentOptions(
  config: SerializedConfig,
  { name, options }: ContextTestEnvironment,
): Record<string, unknown> {
  const key = name === 'happy-dom' ? 'happyDOM' : name
  // An environment may change its options, and the next file must not see that.
  const all = structuredClone(config.environmentOptions ?? {})
  return options ? { ...all, [key]: { ...all[key], ...options } } : all
}
