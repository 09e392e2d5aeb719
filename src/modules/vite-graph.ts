import type { DevEnvironment, EnvironmentModuleNode } from 'vite'
import { isSourceId } from '../model/module-code.js'
import type { SourceEntry } from './source-graph.js'

interface ResolvingGraph {
  _ensureEntryFromUrl: (url: string, selfAccepting: boolean, resolved: { id: string }) => Promise<EnvironmentModuleNode>
}

/** Keeps Vite's module graph true to what we transformed, because plugins and editors read it. */
export class ViteGraph {
  /** The nodes that show our code, until something asks Vite for a module in its own form. */
  #shown: Set<EnvironmentModuleNode> | undefined = new Set()

  constructor(private readonly environment: DevEnvironment) {
    const transformRequest = environment.transformRequest.bind(environment)
    environment.transformRequest = (...args) => {
      for (const node of this.#shown ?? []) node.transformResult = null
      this.#shown = undefined
      return transformRequest(...args)
    }
  }

  nodeOf(id: string): EnvironmentModuleNode | Promise<EnvironmentModuleNode> {
    const {
      moduleGraph,
      config: { root },
    } = this.environment
    const url = id.startsWith(`${root}/`) ? id.slice(root.length) : id.startsWith('/') ? `/@fs${id}` : id
    // The public method would resolve the id a second time.
    return (
      moduleGraph.getModuleById(id) ?? (moduleGraph as unknown as ResolvingGraph)._ensureEntryFromUrl(url, true, { id })
    )
  }

  async record(node: EnvironmentModuleNode, { module, transformed }: SourceEntry): Promise<void> {
    if (!transformed || 'error' in module) return
    for (const target of module.targets.filter(isSourceId)) {
      const imported = await this.nodeOf(target)
      node.importedModules.add(imported)
      imported.importers.add(node)
    }
    if (!this.#shown || (node.transformResult && !this.#shown.has(node))) return
    this.#shown.add(node)
    node.transformResult = {
      code: transformed.code,
      get map() {
        return transformed.map ? JSON.parse(transformed.map) : null
      },
    }
  }
}
