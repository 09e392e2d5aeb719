/** What a test file imports, in the form that tools which draw the graph exchange. */
export interface ModuleGraphData {
  /** The direct imports of each module, by its id. */
  graph: Record<string, string[]>
  /** The modules that were left to Node's rules. */
  externalized: string[]
  /** The modules that Vite transformed. */
  inlined: string[]
}
