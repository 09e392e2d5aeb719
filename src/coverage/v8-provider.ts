import { existsSync, readFileSync, rmSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { type AnyNode, parse } from 'acorn'
import { convert } from 'ast-v8-to-istanbul'
import type { CoverageMap, CoverageMapData } from 'istanbul-lib-coverage'
import type { ResolvedCoverageOptions } from '../config/coverage-types.js'
import { compileModule } from '../evaluator/compile/compile-module.js'
import type { ScriptHits } from '../model/coverage.js'
import type { AfterSuiteRunMeta } from '../model/events.js'
import { withoutQuery } from '../model/module-code.js'
import { SUBPROCESS_FOLDER, takeSubprocessHits } from '../system/subprocess-coverage.js'
import { BuiltinProvider, mapOf, type Sample, type Script, type Tally } from './builtin-provider.js'
import { HitCounts } from './hit-counts.js'
import type { ReportContext } from './provider.js'
import { SubprocessTally } from './subprocess-tally.js'

function isInSourceTest(node: AnyNode, code: string): boolean {
  return node.type === 'IfStatement' && code.slice(node.test.start, node.test.end) === 'import.meta.vitest'
}

/** The anchors of a source. Those of a file that Node's rules loaded follow from its text. */
type Layout = { anchors: string } | Pick<ScriptHits, 'wrapperWidth'> | { subprocessOf: string }

/** The anchors of code that ran as it is. */
const UNCHANGED = '0,0,1,0,1'

class V8Tally implements Tally<number[]> {
  readonly #hits = new HitCounts()

  constructor(
    readonly script: Script,
    private readonly anchors: string | undefined,
    private readonly options: Pick<ResolvedCoverageOptions, 'ignoreClassMethods' | 'ignoreNode'>,
  ) {}

  add(changes: number[]): void {
    this.#hits.add(changes)
  }

  async convert(): Promise<CoverageMapData> {
    const { file, code, isCommonJs } = this.script
    const ranges = this.anchors ? this.#hits.inInput(this.anchors, code.length) : []
    const converted = await convert<AnyNode>({
      code,
      ast: parse(code, {
        ecmaVersion: 'latest',
        sourceType: isCommonJs ? 'script' : 'module',
        allowReturnOutsideFunction: true,
      }),
      sourceMap: mapOf(this.script),
      coverage: { url: pathToFileURL(file).href, functions: [{ functionName: '', isBlockCoverage: true, ranges }] },
      ignoreClassMethods: this.options.ignoreClassMethods,
      ignoreNode: (node, type) =>
        isInSourceTest(node, code) ? 'ignore-this-and-nested-nodes' : this.options.ignoreNode?.(node, type),
    })
    return Object.fromEntries(
      Object.values(converted).map(({ path, statementMap, fnMap, branchMap, s, f, b }) => [
        path,
        { path, statementMap, fnMap, branchMap, s, f, b },
      ]),
    )
  }
}

/** Reads the counts that V8 keeps. The code that runs is the same as without coverage. */
export class V8CoverageProvider extends BuiltinProvider<Layout, number[]> {
  override readonly name = 'v8'

  get #subprocessFolder(): string {
    return `${this.coverageFilesDirectory}/${SUBPROCESS_FOLDER}`
  }

  samplesOf({ coverage, environment, projectName = '' }: AfterSuiteRunMeta): Sample<Layout, number[]>[] {
    const graph = this.ctx.getProjectByName(projectName).modules.graph(environment)
    return (coverage as ScriptHits[]).flatMap(hits => {
      if (!this.isCounted(hits.id)) return []
      const file = withoutQuery(hits.id)
      const transformed = hits.rules === 'source' ? graph.entries.get(hits.id)?.made?.transformed : undefined
      if (hits.rules === 'source' && !transformed) return []
      // A test may have loaded a file and then removed it.
      if (!transformed && !existsSync(file)) return []
      const script = {
        file,
        code: transformed?.code ?? readFileSync(file, 'utf8').replace(/^\uFEFF/, ''),
        map: transformed?.map,
        isCommonJs: hits.wrapperWidth !== undefined,
      }
      const ownLayout =
        hits.rules === 'subprocess' ? { subprocessOf: projectName } : { wrapperWidth: hits.wrapperWidth }
      const layout = transformed ? { anchors: transformed.compiled.anchors } : ownLayout
      return {
        key: [projectName, environment, hits.rules, hits.id].join('\0'),
        subject: { script, layout },
        counts: hits.changes,
      }
    })
  }

  /** A run that was killed may have left the counts of its processes. */
  override async clean(clean = true): Promise<void> {
    await super.clean(clean)
    rmSync(this.#subprocessFolder, { recursive: true, force: true })
  }

  /** Also counts the processes that outlived their test file. */
  override generateCoverage(context: ReportContext): Promise<CoverageMap> {
    if (this.options.autoAttachSubprocess) {
      const coverage = takeSubprocessHits(this.#subprocessFolder)
      const projectName = this.ctx.projects[0].name
      this.onAfterSuiteRun({ coverage, environment: 'ssr', projectName, testFiles: [] })
    }
    return super.generateCoverage(context)
  }

  protected createTally(script: Script, layout: Layout): Tally<number[]> {
    if ('subprocessOf' in layout) {
      const project = this.ctx.getProjectByName(layout.subprocessOf)
      return new SubprocessTally(script, project, made => new V8Tally(made, UNCHANGED, this.options))
    }
    return new V8Tally(
      script,
      'anchors' in layout ? layout.anchors : anchorsOf(layout.wrapperWidth, script),
      this.options,
    )
  }

  protected untouched(script: Script): Tally<number[]> {
    return new V8Tally(script, undefined, this.options)
  }
}

/** For a file that Node's rules loaded: CommonJS is copied whole behind a wrapper, and an ES module is compiled. */
function anchorsOf(wrapperWidth: number | undefined, { code, file }: Script): string {
  return wrapperWidth === undefined ? compileModule(code, file, 'package').anchors : `${wrapperWidth},0,1,0,1`
}
