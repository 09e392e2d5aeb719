import { studyBabel, studyBabelWithConfig, studyReact } from './babel.js'
import type { PluginRule } from './rule.js'
import { studySvelte } from './svelte.js'
import { studyReactSwc, studySwc } from './swc.js'
import { studyVue, studyVueJsx } from './vue.js'

const RELATIVE = /^\./

/** By package. `bench/plugins` proves each of them against runs without a cache. */
export const RULES: Record<string, PluginRule | undefined> = {
  '@rolldown/plugin-babel': {
    versions: [0],
    factory: ['default'],
    usesBabel: true,
    study: use => studyBabel(use, use.options),
  },
  // The options count as that package has resolved them.
  '@sveltejs/kit': {
    versions: [2, 3],
    factory: ['sveltekit'],
    passesOn: ['@sveltejs/vite-plugin-svelte', 'vite-plugin-svelte'],
  },
  '@sveltejs/vite-plugin-svelte': {
    versions: [6, 7],
    factory: ['svelte'],
    ownOptions: ['preprocess'],
    steps: /:compile(?:-module)?$/,
    study: studySvelte,
  },
  '@vitejs/plugin-react': { versions: [4, 5, 6], factory: ['default'], usesBabel: true, study: studyReact },
  '@vitejs/plugin-react-swc': { versions: [3, 4], factory: ['default'], study: studyReactSwc },
  '@vitejs/plugin-vue': { versions: [5, 6], factory: ['default'], study: studyVue },
  '@vitejs/plugin-vue-jsx': {
    versions: [5],
    factory: ['default'],
    usesBabel: true,
    study: studyVueJsx,
  },
  'unplugin-swc': { versions: [1, 2], factory: ['default', 'vite'], resolves: RELATIVE, study: studySwc },
  'vite-plugin-babel': { versions: [1], factory: ['default'], usesBabel: true, study: studyBabelWithConfig },
  'vite-plugin-solid': {
    versions: [2],
    factory: ['default'],
    resolves: /solid-refresh$/,
    usesBabel: true,
    study: use => studyBabel(use, use.options.babel),
  },
  'vite-tsconfig-paths': { versions: [5, 6], factory: ['default'], resolves: /^(?!\.\.?(?:\/|$))/ },
}
