import type { ConfigRequest, ViteSide } from '../config/loader.js'
import type { Settings } from '../config/resolved-types.js'
import type { ResolvedConfig, ResolvedProjectEntry } from './options.js'

export function projectEntry(
  { vite, config }: { vite: ViteSide; config: Settings },
  inline: boolean,
): ResolvedProjectEntry {
  return { viteConfig: vite.config, projectConfig: config as ResolvedConfig, inline }
}

/** These members lead to plugins and back to the config itself, so they are hidden from whoever copies or prints it. */
export function addOrigins(config: Settings, request: ConfigRequest, projects: () => ResolvedProjectEntry[]): void {
  Object.defineProperties(config, {
    cliOptions: { value: request.options },
    viteOverrides: { value: request.viteOverrides },
    resolvedProjects: { get: projects },
  })
}
