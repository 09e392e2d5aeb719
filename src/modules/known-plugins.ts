import type { Plugin } from 'vite'

// What these do to a script or to JSON depends only on its text and on the config.
const PURE = new RegExp(
  `^(?:alias$|builtin:|tutti:(?:transform|defaults)$|vite:(?:${[
    'optimized-deps',
    'watch-package-data',
    'pre-alias',
    'modulepreload-polyfill',
    'bundled-dev-client-imports',
    'resolve',
    'resolve-dev',
    'resolve-builtin(?::get-environment)?',
    'html-inline-proxy',
    'css',
    'css-post',
    'css-analysis',
    'oxc',
    'esbuild',
    'json',
    'wasm-helper',
    'wasm-fallback',
    'worker',
    'asset',
    'define',
    'build-html',
    'worker-import-meta-url',
    'asset-import-meta-url',
    'dynamic-import-vars',
    'import-glob',
    'client-inject',
    'import-analysis',
  ].join('|')})$)`,
)

type IdFilter = string | RegExp | (string | RegExp)[] | { include?: string | RegExp | (string | RegExp)[] }

/** A test of whether any plugin that we know nothing about would be called, through one of these hooks, for an id. */
export function unknownPluginsApply(
  plugins: readonly Plugin[],
  hooks: ('resolveId' | 'load' | 'transform')[],
): (id: string) => boolean {
  const filters = plugins
    .filter(({ name }) => !PURE.test(name))
    .flatMap(plugin =>
      hooks.flatMap(name => {
        const hook = plugin[name]
        return hook
          ? [includedIds(typeof hook === 'function' ? undefined : (hook as { filter?: { id?: IdFilter } }).filter?.id)]
          : []
      }),
    )
  return id => filters.some(patterns => !patterns || patterns.some(pattern => id.search(pattern) >= 0))
}

/** `undefined` when the filter may let any id through. */
function includedIds(filter: IdFilter | undefined): RegExp[] | undefined {
  const include =
    typeof filter === 'object' && !Array.isArray(filter) && !(filter instanceof RegExp) ? filter.include : filter
  const patterns = [include ?? []].flat()
  return patterns.length > 0 && patterns.every(pattern => pattern instanceof RegExp) ? patterns : undefined
}
