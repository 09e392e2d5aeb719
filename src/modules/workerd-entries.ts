import type { Plugin } from 'vite'
import { distDir } from '../system/package-paths.js'

/**
 * Tutti resolves its own names before Vite is asked. Whoever asks Vite for these is a pool that loads them into workerd,
 * which can run nothing of the worker for Node.
 */
export const resolveWorkerdEntries: Plugin['resolveId'] = {
  order: 'pre',
  filter: { id: /^vitest\/(?:worker|runtime)$/ },
  handler(id) {
    const name = /^vitest\/(worker|runtime)$/.exec(id)?.[1]
    return name && `${distDir}/workerd/${name}.js`
  },
}
