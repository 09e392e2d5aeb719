import type { CoverageMapData } from 'istanbul-lib-coverage'
import type { Project } from '../engine/project.js'
import { lineStarts } from '../evaluator/lines.js'
import { carryCounts, offsetPairs } from '../model/mapped-counts.js'
import { readOwnMap } from '../modules/own-map.js'
import { mapOf, type Script, type Tally, viteEnvironmentOf } from './builtin-provider.js'

/**
 * What other processes did with a file, at the offsets of its own text. JavaScript is read as it is. Anything else is
 * transformed as it is for a test, so that both give the same statements.
 */
export class SubprocessTally implements Tally<number[]> {
  readonly #runs: number[][] = []

  constructor(
    readonly script: Script,
    private readonly project: Project,
    private readonly tallyOf: (script: Script) => Tally<number[]>,
  ) {}

  add(changes: number[]): void {
    this.#runs.push(changes)
  }

  async convert(): Promise<CoverageMapData> {
    const { script, changes } = await (/\.[cm]?js$/.test(this.script.file) ? this.#asItIs() : this.#transformed())
    const tally = this.tallyOf(script)
    tally.add(changes)
    return tally.convert()
  }

  async #asItIs(): Promise<{ script: Script; changes: number[] }> {
    const { file, code } = this.script
    const { map } = await readOwnMap(code, file)
    const isCommonJs = file.endsWith('.cjs')
    return { script: { file, code, map: map && JSON.stringify(map), isCommonJs }, changes: this.#runs.flat() }
  }

  async #transformed(): Promise<{ script: Script; changes: number[] }> {
    const { file, code: text } = this.script
    const { code, map } = await this.project.modules.transform(file, viteEnvironmentOf(this.project))
    const script = { file, code, map: map ? JSON.stringify(map) : undefined }
    const { mappings = '', sources = [] as string[] } = mapOf(script) ?? {}
    const pairs = offsetPairs(mappings, sources.indexOf(file), lineStarts(code), lineStarts(text))
    return { script, changes: code === text ? this.#runs.flat() : carryCounts(this.#runs.flat(), pairs, 'original') }
  }
}
