import { normalize } from 'pathe'
import type { Plugin } from 'vite'
import type { Namespace } from '../../model/basic-types.js'
import { findPackage } from '../../system/find-package.js'
import { isPureBabelPackage } from './babel.js'
import { describeOptions, without } from './describe-options.js'
import { majorVersionIn, packageOf } from './installed.js'
import { attempt, type NotCacheable, type PluginRule } from './rule.js'
import { RULES } from './rules.js'
import { divertSteps } from './steps.js'

export type HookName = 'resolveId' | 'load' | 'transform'

/** The call, in a config, that a plugin came from. */
export interface Origin {
  rule: PluginRule
  /** That of its package. */
  folder: string
  plugins: Plugin[]
  options: Record<string, unknown>
  /** A plugin may copy an option at once, and the config may change the object afterwards. */
  asCalled: Described | NotCacheable
}

export interface Described {
  text: string
  /** The folders of the packages whose exports are among the options. */
  packages: string[]
}

/** By a hook's function, which a copy of the plugin keeps and a user's replacement does not. */
const origins = new WeakMap<object, Origin>()

/** The plugins of Babel that configs have imported, with their files. */
const babelPlugins = new WeakMap<object, string>()

function handlerOf(plugin: Plugin, name: HookName): object | undefined {
  const hook = plugin[name]
  return typeof hook === 'object' ? hook?.handler : hook
}

export function originOf(plugin: Plugin, hook: HookName): Origin | undefined {
  const handler = handlerOf(plugin, hook)
  return handler && origins.get(handler)
}

export function markHooks(origin: Origin): void {
  for (const plugin of origin.plugins)
    for (const name of ['resolveId', 'load', 'transform'] as const) {
      const handler = handlerOf(plugin, name)
      if (handler) origins.set(handler, origin)
    }
}

export function describeGiven({ rule, options }: Pick<Origin, 'rule' | 'options'>): Described | NotCacheable {
  const packages: string[] = []
  const nameOf = (value: unknown): string | undefined => {
    const file = rule.usesBabel ? babelPlugins.get(value as object) : undefined
    if (file) packages.push(packageOf(file)!.folder)
    return file
  }
  return attempt(() => ({ text: describeOptions(without(options, rule.ownOptions), nameOf), packages }))
}

/** The exports of a package as a config gets them. If it makes plugins that have a rule, they keep their origin. */
export function followPlugins(file: string, exports: Namespace): Namespace {
  const { name = '', folder = '' } = packageOf(file) ?? {}
  const rule = RULES[name]
  if (!rule && isPureBabelPackage(name)) noteBabelPlugin(exports.default, file)
  if (!rule || !rule.versions.includes(majorVersionIn(folder))) return exports
  const [exported, member] = rule.factory
  const owner = exports[exported] as Namespace | undefined
  const factory = member ? owner?.[member] : owner
  if (typeof factory !== 'function') return exports
  const followed = new Proxy(factory, {
    apply(_, self, args) {
      const call = rule.passesOn ? innerCall(rule.passesOn[0]) : { rule, folder, options: args[0] ?? {} }
      if (!call) return Reflect.apply(factory, self, args)
      const asCalled = describeGiven(call)
      const mark = (made: unknown): unknown => {
        const all = [made].flat(2).filter(Boolean) as Plugin[]
        const plugins = rule.passesOn ? all.filter(plugin => plugin.name?.startsWith(rule.passesOn![1])) : all
        adopt({ ...call, asCalled, plugins })
        return made
      }
      const made: unknown = Reflect.apply(factory, self, args)
      return made instanceof Promise ? made.then(mark) : mark(made)
    },
  })
  const value = member ? Object.create(owner!, { [member]: { value: followed, enumerable: true } }) : followed
  return { ...exports, [exported]: value }
}

function innerCall(name: string): Pick<Origin, 'rule' | 'folder' | 'options'> | undefined {
  const [rule, folder] = [RULES[name]!, findPackage(name, process.cwd())]
  const isKnown = folder && rule.versions.includes(majorVersionIn(folder))
  return isKnown ? { rule, folder: normalize(folder), options: {} } : undefined
}

function adopt(origin: Origin): void {
  for (const plugin of origin.plugins) if (origin.rule.steps?.test(plugin.name) ?? true) divertSteps(plugin, origin)
  markHooks(origin)
}

function noteBabelPlugin(exported: unknown, file: string): void {
  for (const value of [exported, (exported as Namespace | undefined)?.default])
    if (typeof value === 'function') babelPlugins.set(value, file)
}
