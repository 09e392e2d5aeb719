import type { Advice } from '../../model/advice.js'
import { remember } from '../../model/remember.js'
import type { File } from '../../model/task.js'
import type { SourceGraph } from '../../modules/source-graph.js'
import { formatTime, plural } from '../../text/amounts.js'
import { packageOf } from './imports.js'
import { FEWEST_IN_BARREL, ModuleLinks } from './module-links.js'
import { addCost, costliest, type Costs, sum, type Timings } from './timings.js'

/** How many of the costliest modules with many imports are read to see whether they are barrels. */
const MOST_CANDIDATES = 12

/** What one test file loaded: by each module, those that it was the first to import. */
type Tree = Map<string, string[]>

/** What a file would no longer load if every source imported past the barrel. */
interface Spared {
  modules: string[]
  importers: string[]
}

function treeOf({ importDurations = {} }: File): Tree {
  const tree: Tree = new Map()
  for (const [path, { importer }] of Object.entries(importDurations))
    if (importer) remember(tree, importer, () => []).push(path)
  return tree
}

function sparedBy(barrel: string, file: File, tree: Tree, links: ModuleLinks): Spared {
  const behind = new Set([barrel])
  for (const path of behind) for (const child of tree.get(path) ?? []) behind.add(child)
  const loaded = file.importDurations!
  const needed = new Set(Object.keys(loaded).filter(path => !behind.has(path) && !loaded[path].external))
  const importers = new Set<string>()
  const need = (path: string | undefined): void => void (path && behind.has(path) && needed.add(path))
  for (const path of needed) {
    const { imports, targets, isSource } = links.of(path)
    // What it required, or imported at run time or from another package, shows only in the tree.
    for (const child of tree.get(path) ?? []) if (!targets.includes(child)) need(child)
    for (const [index, { names, whole }] of imports.entries()) {
      const mayBypass = targets[index] === barrel && isSource && !whole && names.length > 0
      if (mayBypass) importers.add(path)
      for (const target of mayBypass ? names.map(name => links.originOf(barrel, name) ?? barrel) : [targets[index]])
        need(target)
    }
  }
  const modules = importers.size > 0 && !needed.has(barrel) ? [...behind].filter(path => !needed.has(path)) : []
  return { modules, importers: [...importers] }
}

/** The barrels that load more than their importers use. */
export function barrelAdvice(timings: Timings): Advice[] {
  const trees = new Map(
    timings.files.filter(file => file.worker && timings.graphOf(file)).map(file => [file, treeOf(file)]),
  )
  const totals = new Map<string, Costs>()
  for (const [file, tree] of trees) {
    for (const [path, children] of tree) {
      const { totalTime, importer = '' } = file.importDurations![path] ?? {}
      const isInReach = file.importDurations![importer]?.external === false
      if (children.length >= FEWEST_IN_BARREL && isInReach) addCost(totals, path, file, totalTime)
    }
  }
  const known = new Map<SourceGraph, ModuleLinks>()
  const linksOf = (file: File): ModuleLinks => {
    const graph = timings.graphOf(file)!
    return remember(known, graph, () => new ModuleLinks(graph))
  }
  const adviceOn = (barrel: string): Advice[] => {
    const total = totals.get(barrel)!
    const [costs, importers]: [Costs, Set<string>] = [new Map(), new Set()]
    let mostSpared = 0
    for (const file of total.keys()) {
      const spared = linksOf(file).isBarrel(barrel) && sparedBy(barrel, file, trees.get(file)!, linksOf(file))
      if (!spared || spared.modules.length === 0) continue
      costs.set(file, sum(spared.modules.map(path => file.importDurations![path].selfTime)))
      for (const importer of spared.importers) importers.add(timings.pathOf(importer))
      mostSpared = Math.max(mostSpared, spared.modules.length)
    }
    if (costs.size === 0) return []
    const subject = packageOf(barrel) ?? timings.pathOf(barrel)
    return [
      timings.advice(costs, {
        kind: 'barrel',
        subject,
        finding:
          `${subject} is a barrel that takes ${formatTime(sum(total.values()))} in ${plural(total.size, 'test file')}. ` +
          `It loads up to ${plural(mostSpared, 'module')} that a file does not use.`,
        action: 'Import each name from the module that defines it.',
        basis: 'estimated',
        files: [...importers],
      }),
    ]
  }
  return costliest(totals).slice(0, MOST_CANDIDATES).flatMap(adviceOn)
}
