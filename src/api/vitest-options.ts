import { Writable } from 'node:stream'
import type { VitestPackageInstaller } from './package-installer.js'

/** What an instance uses of the world around it. */
export interface VitestOptions {
  /** Looks for optional packages. */
  packageInstaller?: VitestPackageInstaller
  /** Takes the place of the working directory: the default root, where relative paths start, and where tests run. */
  cwd?: string
  /** Takes the place of `process.env`, for config files, global setup and tests. */
  env?: Record<string, string | undefined>
  /** Where the keys of watch mode are read. */
  stdin?: NodeJS.ReadStream
  /** Where reporters and tests print. An embedded instance prints nothing without it. */
  stdout?: NodeJS.WriteStream | Writable
  /** Where errors and warnings are printed. An embedded instance prints none without it. */
  stderr?: NodeJS.WriteStream | Writable
}

export function outputStreams(
  { stdout, stderr }: VitestOptions,
  embedded: boolean,
): [stdout: Writable, stderr: Writable] {
  if (!embedded) return [stdout ?? process.stdout, stderr ?? process.stderr]
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() })
  return [stdout ?? nowhere, stderr ?? nowhere]
}
