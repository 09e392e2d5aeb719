import { existsSync, readFileSync } from 'node:fs'
import { dirname, isAbsolute, join, normalize } from 'pathe'
import { findPackage } from '../../system/find-package.js'
import { packageOf } from './installed.js'
import type { PluginStudy, PluginUse } from './rule.js'
import { describeSettled, placesAbove } from './settled-files.js'

/** Babel's plugins can do anything, as macros do. These read only a module, its manifests and the targets. */
const PURE = [
  /^@babel\/(?:plugin-(?:transform|syntax|proposal)-[\w-]+|preset-(?:env|react|typescript|flow))$/,
  /^(?:babel-plugin-react-compiler|babel-plugin-styled-components|@emotion\/babel-plugin|@vitejs\/plugin-react)$/,
]
const TARGET_FILES = ['.browserslistrc', 'browserslist', 'package.json']
const CONFIG_FILES = ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts'].map(extension => `babel.config.${extension}`)
const OTHER_CONFIGS = ['babelrc', 'configFile', 'extends', 'browserslistConfigFile', 'cwd']

export function isPureBabelPackage(name: string): boolean {
  return PURE.some(pattern => pattern.test(name))
}

/** The folders of the packages that a name in a list of plugins or presets may stand for. */
function packagesNamed(name: string, folders: string[]): string[] {
  if (isAbsolute(name)) return [packageOf(normalize(name))?.folder ?? name]
  const prefixed = ['plugin', 'preset'].flatMap(kind =>
    name.startsWith('@')
      ? [name.replace('@babel/', `@babel/${kind}-`), name.replace('/', `/babel-${kind}-`), `${name}/babel-${kind}`]
      : [`babel-${kind}-${name}`],
  )
  const find = (names: string[]): string[] =>
    names.flatMap(one => folders.flatMap(folder => findPackage(one, folder) ?? [])).map(normalize)
  // The short name of a plugin is often that of the library which it serves.
  const found = find(prefixed.filter(one => one !== name && one.split('/').length <= 2))
  return found.length > 0 ? found : find([name])
}

/** The names in every list of plugins or presets, and the options that lead to other configs. */
function survey(options: unknown, found = { names: [] as string[], configs: [] as string[] }): typeof found {
  if (typeof options !== 'object' || options === null) return found
  const own = options as Record<string, unknown>
  found.configs.push(...OTHER_CONFIGS.filter(name => own[name]))
  if ([own.presets ?? []].flat(2).some(preset => typeof preset === 'function'))
    found.configs.push('a preset that is a function')
  for (const entry of [own.plugins ?? [], own.presets ?? []].flat()) {
    const [target] = [(entry as { preset?: unknown } | null)?.preset ?? entry].flat()
    if (typeof target === 'string') found.names.push(target)
    else survey(target, found)
  }
  for (const part of [own.overrides ?? [], Object.values(own.env ?? {})].flat()) survey(part, found)
  return found
}

/** `options` are Babel's own. */
export function studyBabel({ config: { root } }: PluginUse, options: unknown): PluginStudy {
  const folders = [root, normalize(process.cwd())]
  const { names, configs } = survey(options)
  const packages = names.map(name => packagesNamed(name, folders))
  const isPure = (folder: string): boolean => isPureBabelPackage(packageOf(folder)?.name ?? '')
  const unknown = names.find((_, at) => packages[at].length === 0 || !packages[at].every(isPure))
  const doubts = [
    typeof options === 'function' && 'a function gives its options for Babel',
    configs.length > 0 && `its options for Babel have ${configs[0]}`,
    unknown && `Babel's plugin ${unknown} may read anything`,
  ]
  const places = (id: string): string[] => [...folders, dirname(id)].flatMap(one => placesAbove(one, TARGET_FILES))
  return {
    facts: Object.entries(process.env).filter(([name]) => /^(?:BABEL_|BROWSERSLIST)/.test(name)),
    packages: packages.flat().filter(packageOf),
    doubt: doubts.find(Boolean) || undefined,
    begin: ({ id }) => ({ key: describeSettled([...new Set(places(id))]) }),
  }
}

export function studyReact(use: PluginUse): PluginStudy {
  const isRedefined = use.config.plugins.some(({ api }) => api?.reactBabel)
  const study = studyBabel(use, use.options.babel)
  return isRedefined ? { ...study, doubt: 'another plugin changes its options for Babel' } : study
}

/** `vite-plugin-babel` also takes the config in the root. */
export function studyBabelWithConfig(use: PluginUse): PluginStudy {
  const given = (use.options.babelConfig ?? {}) as Record<string, unknown>
  if (given.configFile !== undefined) return studyBabel(use, given)
  const json = join(use.config.root, 'babel.config.json')
  const facts = describeSettled([json])
  const study = studyBabel(use, { ...given, overrides: [given.overrides ?? [], readConfig(json)].flat() })
  const script = CONFIG_FILES.find(name => existsSync(join(use.config.root, name)))
  return { ...study, facts: [facts, study.facts], doubt: script ? `${script} may read anything` : study.doubt }
}

function readConfig(path: string): unknown {
  try {
    return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, '')) : {}
  } catch {
    // Babel also allows comments.
    return { configFile: path }
  }
}
