import { normalize } from 'pathe'
import type { FileInput } from '../../model/inputs.js'
import { remember } from '../../model/remember.js'
import { findPackage } from '../../system/find-package.js'
import { studyBabel } from './babel.js'
import { without } from './describe-options.js'
import { type ModuleStudy, NotCacheable, type PluginStudy, type PluginUse, type Subject } from './rule.js'
import { TypeReads, typeScriptFiles, type VueCompiler } from './vue-types.js'

interface VueOptions {
  compiler?: VueCompiler | null
  script?: { fs?: unknown; globalTypeFiles?: unknown }
}

/** For each component, what each compilation of its script has read. `undefined` where that is not known. */
type Compilations = Map<string, (FileInput[] | undefined)[]>

const observed = new WeakMap<VueCompiler, Compilations>()

/** The same compiler, which tells what it reads. */
function observe(compiler: VueCompiler, vueFolder: string, compilations: Compilations): VueCompiler {
  return {
    ...compiler,
    // The plugin would reuse the script that it has compiled for a descriptor, whatever has become of its types.
    parse(...args) {
      const parsed = compiler.parse(...args)
      return { ...parsed, descriptor: { ...parsed.descriptor } }
    },
    compileScript(descriptor, options) {
      let reads: TypeReads | 'unknown' | undefined
      const get = (): unknown => {
        const real = typeScriptFiles(vueFolder)
        reads ??= real ? new TypeReads(compiler, real) : 'unknown'
        return reads === 'unknown' ? undefined : reads.files
      }
      try {
        return compiler.compileScript(descriptor, Object.defineProperty({ ...options }, 'fs', { get }))
      } finally {
        remember(compilations, descriptor.filename, () => []).push(
          reads === 'unknown' ? undefined : (reads?.inputs ?? []),
        )
      }
    },
  }
}

export function studyVue({ plugins: [{ api }], options: given, config }: PluginUse): PluginStudy {
  const options = api.options as VueOptions
  const vueFolder = findPackage('vue', config.root)
  if (given.compiler || !options.compiler || !vueFolder) throw new NotCacheable('it has a compiler of its own')
  if (options.script?.fs || options.script?.globalTypeFiles) throw new NotCacheable('it finds types in its own way')
  // Several servers may share a plugin.
  const compilations: Compilations = observed.get(options.compiler) ?? new Map()
  if (!observed.has(options.compiler)) options.compiler = observe(options.compiler, vueFolder, compilations)
  const { compiler } = options
  observed.set(compiler, compilations)
  const begin = ({ id }: Subject): ModuleStudy => {
    const earlier = compilations.get(id)?.length
    const finish: ModuleStudy['finish'] = code => {
      // Another environment may have compiled it meanwhile. What that one read counts too.
      const own = compilations.get(id)?.slice(earlier) ?? []
      const read = own.flatMap(inputs => inputs ?? [])
      if (own.includes(undefined) || api.options.compiler !== compiler)
        return { read, obstacle: 'the types that it read are not known' }
      // The plugin notes, as it goes, which component such a file belongs to.
      return { read, obstacle: /\?vue&[^"']*\bsrc=/.test(code) ? 'one of its blocks has "src"' : undefined }
    }
    return { finish }
  }
  // Other plugins change these options.
  const facts = [without(options, ['compiler', 'devServer', 'viteConfig']), api.include, api.exclude]
  return { facts: [facts, config.server.origin], packages: [normalize(vueFolder)], begin }
}

export function studyVueJsx(use: PluginUse): PluginStudy {
  const study = studyBabel(use, { plugins: use.options.babelPlugins })
  return use.options.resolveType ? { ...study, doubt: 'with "resolveType" it reads other files' } : study
}
