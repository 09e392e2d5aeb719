import type { ModuleMocks } from '../mock/module-mocks.js'
import { outsideRunError } from '../model/error.js'
import type { ModuleLoader } from '../model/module-loader.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import type { SnapshotEnvironment } from '../model/snapshot.js'
import type { Platform } from './platform.js'
import type { RuntimeConfig } from './vi-types.js'

/** The test file that is being run, and what belongs to it alone. */
export interface CurrentFile {
  filepath: string
  platform: Platform
  /** A copy, since `vi.setConfig` changes it and the platform's serves other files too. */
  config: SerializedConfig
  modules: ModuleLoader
  mocks: ModuleMocks
  snapshots: SnapshotEnvironment
}

let current: CurrentFile | undefined
const replaced = new Map<string, unknown>()

export function setCurrentFile(file: CurrentFile): void {
  current = file
  replaced.clear()
}

export function currentFile(): CurrentFile {
  if (current) return current
  throw outsideRunError()
}

export function setConfig({ sequence, ...changes }: Partial<RuntimeConfig>): void {
  const { config } = currentFile()
  const merged = { ...changes, ...(sequence && { sequence: { ...config.sequence, ...sequence } }) }
  for (const key of Object.keys(merged)) if (!replaced.has(key)) replaced.set(key, Reflect.get(config, key))
  Object.assign(config, merged)
}

export function resetConfig(): void {
  Object.assign(currentFile().config, Object.fromEntries(replaced))
  replaced.clear()
}
