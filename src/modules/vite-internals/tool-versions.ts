import type { DevEnvironment } from 'vite'
import { probe } from './probe.js'

type Versions = Partial<Record<'viteVersion' | 'rolldownVersion' | 'rollupVersion', string>>

/** The versions of Vite and its compiler, or `undefined` if it does not tell them. */
export function toolVersions({ pluginContainer, logger }: DevEnvironment): string | undefined {
  const meta = (pluginContainer as { minimalContext?: { meta?: Versions } }).minimalContext?.meta
  const versions = [meta?.viteVersion, meta?.rolldownVersion, meta?.rollupVersion]
  const works = probe(versions.some(Boolean), logger, 'the plugin context', 'it keeps no transforms on disk')
  return works ? versions.join() : undefined
}
