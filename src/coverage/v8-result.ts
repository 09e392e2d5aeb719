import { pathToFileURL } from 'node:url'
import type { Project } from '../engine/project.js'
import { Positions } from '../evaluator/positions.js'
import { type CountedFunction, moveRanges, type ScriptHits } from '../model/coverage.js'
import type { AfterSuiteRunMeta } from '../model/events.js'
import { withoutQuery } from '../model/module-code.js'
import { remember } from '../model/remember.js'
import type { Transformed } from '../modules/transform-cache.js'
import { Alignment } from './alignment.js'

/** A script as V8's profiler reports it, with the width of the wrapper that its offsets count. */
interface V8Script {
  scriptId: string
  url: string
  functions: CountedFunction[]
  startOffset: number
}

/** Tools take a width of 0 for none given, and then assume that of an old Vitest. */
const WRAPPER_WIDTH = 1

const alignments = new WeakMap<Transformed, Map<string, Alignment>>()

/** Leaves out the functions that the compiler added, and puts the others where they are in `code`. */
function functionsIn(code: string, counted: CountedFunction[], transformed: Transformed): CountedFunction[] {
  const positions = new Positions('', transformed.compiled)
  const [bodyStart, bodyEnd] = positions.body
  const known = remember(alignments, transformed, () => new Map<string, Alignment>())
  const alignment = remember(known, code, () => new Alignment(transformed.code, code))
  const startOf = (offset: number): number =>
    offset < bodyStart ? 0 : alignment.startOf(positions.inputOffset(offset))
  const endOf = (offset: number): number =>
    offset > bodyEnd ? code.length : offset <= bodyStart ? 0 : alignment.endOf(positions.inputOffset(offset - 1) + 1)
  // The function that is the module stands for the script, which a warm worker does not run again.
  const written = counted.filter(({ ranges: [own] }) => own.startOffset > 0 && own.endOffset > bodyStart)
  return moveRanges(
    written,
    offset => WRAPPER_WIDTH + startOf(offset),
    offset => WRAPPER_WIDTH + endOf(offset),
  ).map(one => ({ ...one, ranges: one.ranges.filter((range, at) => at === 0 || range.startOffset < range.endOffset) }))
}

/**
 * What a worker counted, for a provider that reads V8's results itself. Such a provider asks Vite for each file's code,
 * which is not the code that ran.
 */
export async function asV8Result(meta: AfterSuiteRunMeta, project: Project): Promise<{ result: V8Script[] }> {
  const { entries } = project.modules.graph(meta.environment)
  const result: V8Script[] = []
  for (const { id, rules, functions } of meta.coverage as ScriptHits[]) {
    const transformed = rules === 'source' ? entries.get(id)?.made?.transformed : undefined
    // A module with a query is made from a part of its file, and Vite would be asked for the whole.
    if (!transformed || !functions || id !== withoutQuery(id)) continue
    const fromVite = await project.vite.environments[meta.environment].transformRequest(id)
    if (!fromVite) continue
    result.push({
      scriptId: String(result.length),
      url: pathToFileURL(id).href,
      functions: functionsIn(fromVite.code, functions, transformed),
      startOffset: WRAPPER_WIDTH,
    })
  }
  return { result }
}
