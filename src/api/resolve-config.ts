import type { ResolvedConfig as ViteConfig, UserConfig as ViteUserConfig } from 'vite'
import { whileMarked } from '../config/host-env.js'
import { ConfigLoader, type LoadedProject, type ViteSide } from '../config/loader.js'
import { findProjectList } from '../config/project-entries.js'
import { selectsProject } from '../config/project-filter.js'
import { loadProjects, shareTags } from '../config/project-tree.js'
import { resolveViteConfig } from '../config/server.js'
import { addOrigins, projectEntry } from './config-origins.js'
import { configTools } from './config-tools.js'
import { optionsForFilters } from './create-vitest.js'
import type { CliOptions, ResolvedConfig } from './options.js'
import type { PluginHarness } from './plugin-harness.js'

/** Vite's resolved config, with the resolved test options. */
export type ResolvedViteConfig = Omit<ViteConfig, 'test'> & {
  /** The root's test options. */
  test: ResolvedConfig
  /** The same as `test`. */
  vitestConfig: ResolvedConfig
  /** Vite's config alone. */
  viteConfig: ViteConfig
}

type Resolved = LoadedProject<ViteSide>

async function resolveProjects(loader: ConfigLoader<ViteSide>, root: Resolved): Promise<Resolved[]> {
  const list = await findProjectList(root.config, loader.files)
  const loaded = list ? await loadProjects(loader, list, [root]) : [root]
  const { instanceOptions } = await import('../executors/browser/instances.js')
  const selected = loaded.map(async (project): Promise<Resolved[]> => {
    const { browser, name, containers } = project.config
    if (!browser.enabled) return selectsProject(root.config.project, [name, ...containers]) ? [project] : []
    const variants = instanceOptions(project.test, project.config, project === root)
    const configs = await Promise.all(variants.map(test => loader.resolveVariant(project, test, root)))
    return configs.map(config => ({ ...project, config }))
  })
  return (await Promise.all(selected)).flat()
}

/**
 * Resolves the root config, and in dialect 5 its projects, without starting a server. Warnings go to the logger of
 * `harness`.
 */
export function resolveConfig(
  options: CliOptions = {},
  viteOverrides: ViteUserConfig = {},
  harness?: PluginHarness,
  cliFilters: string[] = [],
): Promise<ResolvedViteConfig> {
  return whileMarked(async () => {
    const request = { mode: 'test', options: optionsForFilters(options, cliFilters), viteOverrides } as const
    const loader = new ConfigLoader<ViteSide>(request, harness?.logger ?? console, configTools, resolveViteConfig)
    const root = await loader.loadRoot()
    const projects = root.config.dialect.resolvesIntoViteConfig ? await resolveProjects(loader, root) : []
    shareTags(projects)
    addOrigins(root.config, request, () => projects.map(project => projectEntry(project, project.isInline ?? false)))
    const test = root.config as ResolvedConfig
    return { ...root.vite.config, test, vitestConfig: test, viteConfig: root.vite.config }
  })
}
