import type { DevEnvironment, EnvironmentModuleNode } from 'vite'
import { isSourceId } from '../../model/module-code.js'
import { probe } from './probe.js'

type EnsureEntry = (url: string, selfAccepting: boolean, resolved: { id: string }) => Promise<EnvironmentModuleNode>

/** Keeps Vite's module graph true to what we transformed, because plugins and editors read it. */
export class ViteGraph {
  /** The nodes that show our code, until something asks Vite for a module in its own form. */
  #shown: Set<EnvironmentModuleNode> | undefined = new Set()
  readonly #ensureEntry: EnsureEntry

  constructor(private readonly environment: DevEnvironment) {
    const { moduleGraph, logger } = environment
    const transformRequest = environment.transformRequest.bind(environment)
    environment.transformRequest = (...args) => {
      for (const node of this.#shown ?? []) node.transformResult = null
      this.#shown = undefined
      return transformRequest(...args)
    }
    // The public method resolves the id a second time.
    const direct = (moduleGraph as { _ensureEntryFromUrl?: EnsureEntry })._ensureEntryFromUrl
    const works = probe(typeof direct === 'function', logger, 'the module graph', 'it resolves each module twice')
    this.#ensureEntry = works ? direct!.bind(moduleGraph) : url => moduleGraph.ensureEntryFromUrl(url, true)
  }

  nodeOf(id: string): EnvironmentModuleNode | Promise<EnvironmentModuleNode> {
    const known = this.environment.moduleGraph.getModuleById(id)
    if (known) return known
    const { root } = this.environment.config
    const url = id.startsWith(`${root}/`) ? id.slice(root.length) : id.startsWith('/') ? `/@fs${id}` : id
    return this.#ensureEntry(url, true, { id })
  }

  /** Lets plugins find, through `getModuleInfo`, what `resolveId` said about a module. */
  async addMeta(id: string, meta: object): Promise<void> {
    const node = await this.nodeOf(id)
    node.meta = { ...node.meta, ...meta }
    if (node.info) node.info.meta = { ...node.info.meta, ...meta }
  }

  async record(node: EnvironmentModuleNode, targets: string[], code: string, map: string | undefined): Promise<void> {
    for (const target of targets.filter(isSourceId)) {
      const imported = await this.nodeOf(target)
      node.importedModules.add(imported)
      imported.importers.add(node)
    }
    if (!this.#shown || (node.transformResult && !this.#shown.has(node))) return
    this.#shown.add(node)
    node.transformResult = {
      code,
      get map() {
        return map ? JSON.parse(map) : null
      },
    }
  }
}
