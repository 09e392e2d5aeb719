import type { IncomingMessage } from 'node:http'
import { dirname } from 'pathe'
import * as vite from 'vite'
import type { Pool } from '../config/pool-types.js'
import { testServerPlugin } from '../config/server.js'
import { poolOf } from '../engine/test-files.js'
import { transformPlugins } from '../modules/plugins.js'
import { createDebug } from '../system/debug.js'
import { rootDir } from '../system/package-paths.js'
import { isSameToken } from '../system/token.js'
import type { ResolvedConfig, UserConfig } from './options.js'
import type { TestProject } from './test-project.js'

/** The version of Rolldown, if Vite is built on it. */
export const rolldownVersion: string | undefined = (vite as { rolldownVersion?: string })['rolldownVersion']

/** The pool that a project's files go to, unless `poolMatchGlobs` says otherwise. */
export function getFilePoolName(project: TestProject): Pool {
  return poolOf(project.config)
}

/** Whether a request carries the instance's token, as `?token=…`. */
export function isValidApiRequest(config: ResolvedConfig, request: IncomingMessage): boolean {
  return isSameToken(new URLSearchParams(request.url?.split('?')[1]).get('token'), config.api.token)
}

/** The folders that a server for a project must be allowed to read. */
export function resolveFsAllow(projectRoot: string, rootConfigFile: string | false | undefined): string[] {
  return [...(rootConfigFile ? [dirname(rootConfigFile)] : []), vite.searchForWorkspaceRoot(projectRoot), rootDir]
}

/** A function that prints like `console.error`, if the `DEBUG` or `NODE_DEBUG` variable names the namespace. */
export function createDebugger(namespace: `vitest:${string}`): ((...args: any[]) => void) | undefined {
  return createDebug(namespace)
}

/**
 * The plugins that make a Vite server of your own resolve and transform modules as a project's does. `options` win over
 * its `test` options. Tests run only on the servers of `createVitest`.
 */
export async function VitestPlugin(options: UserConfig = {}): Promise<vite.Plugin[]> {
  return [testServerPlugin({ overrides: options, isRoot: true, file: undefined }), ...transformPlugins()]
}
