import type { Plugin } from 'vite'
import type { Settings } from './resolved-types.js'

/** What loading a config needs of the parts that are built on it. */
export interface ConfigTools {
  /** Evaluates a config file anew, and lists the files that it imports. */
  loadModule: (file: string) => Promise<{ exports: { default?: unknown }; dependencies: Iterable<string> }>
  /** The plugins that every server gets. */
  plugins: () => Plugin[]
  /** The sequencers for a config that names none. */
  sequencers: Record<'ordered' | 'shuffled', Settings['sequence']['sequencer']>
}
