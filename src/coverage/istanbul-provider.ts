import libCoverage, { type CoverageMapData, type FileCoverageData } from 'istanbul-lib-coverage'
import { createInstrumenter } from 'istanbul-lib-instrument'
import { createSourceMapStore } from 'istanbul-lib-source-maps'
import type { CoverageInstrumenter } from '../config/coverage-types.js'
import { type Counters, COUNTERS_GLOBAL } from '../model/coverage.js'
import type { AfterSuiteRunMeta } from '../model/events.js'
import { withoutQuery } from '../model/module-code.js'
import { readIfThere } from '../system/read-if-there.js'
import { BuiltinProvider, mapOf, type Sample, type Script, type Tally } from './builtin-provider.js'
import type { TransformContext } from './instrument.js'

const IGNORE_FILE = /\/[*/]\s*istanbul ignore file\b/

/** The instrumenter knows no `ignore start` and `ignore stop`, so what lies between them is dropped afterwards. */
function dropIgnoredRanges(coverage: FileCoverageData, text: string): FileCoverageData {
  let isIgnoring = false
  const ignored = text.split('\n').map(line => {
    const hint = /\bistanbul ignore (start|stop)\b/.exec(line)?.[1]
    if (hint) isIgnoring = hint === 'start'
    return isIgnoring || hint === 'stop'
  })
  for (const [map, counts] of [
    [coverage.statementMap, coverage.s],
    [coverage.fnMap, coverage.f],
    [coverage.branchMap, coverage.b],
  ] as const) {
    for (const [key, place] of Object.entries<FileCoverageData['statementMap' | 'fnMap' | 'branchMap'][string]>(map)) {
      if (!ignored[('loc' in place ? place.loc : place).start.line - 1]) continue
      delete map[key]
      delete counts[key]
    }
  }
  return coverage
}

class IstanbulTally implements Tally<Counters> {
  readonly #coverage: FileCoverageData

  constructor(
    readonly script: Script,
    empty: FileCoverageData,
  ) {
    this.#coverage = structuredClone(empty)
  }

  add({ s, f, b }: Counters): void {
    const total = this.#coverage
    for (const key in s) total.s[key] += s[key]
    for (const key in f) total.f[key] += f[key]
    for (const key in b) b[key].forEach((count, index) => (total.b[key][index] += count))
  }

  async convert(): Promise<CoverageMapData> {
    const { file, code } = this.script
    if (IGNORE_FILE.test(code)) return {}
    const { statementMap, fnMap, branchMap, s, f, b } = structuredClone(this.#coverage)
    const coverage = {
      path: file,
      statementMap,
      fnMap,
      branchMap,
      s,
      f,
      b,
      ...(this.script.map && { inputSourceMap: mapOf(this.script) }),
    }
    const original = await createSourceMapStore().transformCoverage(libCoverage.createCoverageMap({ [file]: coverage }))
    return Object.fromEntries(
      original
        .files()
        .map(path => [
          path,
          dropIgnoredRanges(original.fileCoverageFor(path).toJSON() as FileCoverageData, readIfThere(path)),
        ]),
    )
  }
}

/** Adds counters to the code, and so works in any engine. */
export class IstanbulCoverageProvider extends BuiltinProvider<FileCoverageData, Counters> {
  override readonly name = 'istanbul'
  /** The scripts that have counters, by the name that their counters have in a worker. */
  readonly #instrumented = new Map<string, { script: Script; layout: FileCoverageData }>()
  #instrumenter: CoverageInstrumenter | undefined

  requiresTransform(id: string): boolean {
    return this.isCounted(id)
  }

  onFileTransform(code: string, id: string, context: TransformContext): { code: string; map: unknown } | undefined {
    if (!this.isCounted(id)) return undefined
    const script = { file: withoutQuery(id), code, map: context.map }
    const name = `${id}#${context.scope}`
    const { empty, ...result } = this.#instrument(script, name)
    this.#instrumented.set(name, { script, layout: empty })
    return result
  }

  samplesOf({ coverage }: AfterSuiteRunMeta): Sample<FileCoverageData, Counters>[] {
    return Object.entries(coverage as Record<string, Counters>).flatMap(([key, counts]) => {
      const subject = this.#instrumented.get(key)
      return subject ? { key, subject, counts } : []
    })
  }

  protected createTally(script: Script, empty: FileCoverageData): Tally<Counters> {
    return new IstanbulTally(script, empty)
  }

  protected untouched(script: Script): Tally<Counters> {
    return new IstanbulTally(script, this.#instrument(script, script.file).empty)
  }

  #instrument({ code }: Script, name: string): { code: string; map: unknown; empty: FileCoverageData } {
    const options = {
      coverageVariable: COUNTERS_GLOBAL,
      coverageGlobalScope: 'globalThis',
      coverageGlobalScopeFunc: false,
      ignoreClassMethods: this.options.ignoreClassMethods,
    }
    const instrumenter = (this.#instrumenter ??=
      this.options.instrumenter?.(options) ??
      createInstrumenter({
        ...options,
        esModules: true,
        produceSourceMap: true,
        autoWrap: true,
        compact: false,
        preserveComments: true,
      }))
    // Tests inside a source are not part of it.
    const hinted = code.replace(/\bif ?\(import\.meta\.vitest\)/g, '/* istanbul ignore next */ $&')
    return {
      code: instrumenter.instrumentSync(hinted, name),
      map: instrumenter.lastSourceMap(),
      empty: instrumenter.lastFileCoverage(),
    }
  }
}
