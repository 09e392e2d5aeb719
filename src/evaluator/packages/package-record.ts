import type { Namespace } from '../../model/basic-types.js'
import { ModuleRecord } from '../module-record.js'
import type { Loaded, ModuleDefinition } from '../module-source.js'
import { createNamespace } from '../namespace.js'
import type { Turn } from './evaluation-order.js'
import { ExportTable } from './export-table.js'
import { strictNamespace } from './strict-namespace.js'

const NOT_LOADED = createNamespace()

/** One evaluation of an ES module that follows Node's rules. */
export class PackageRecord extends ModuleRecord {
  declare readonly external: { file: string }
  readonly table: ExportTable
  /** The id of each import. */
  readonly targets: string[] = []
  /** The imports that were at hand when it was linked. */
  readonly linked: (Loaded | undefined)[] = []
  /** Set while it is too early to evaluate it. */
  ready: Promise<void> | undefined
  /** Set once its evaluation has begun. */
  turn!: Turn
  #isKnownSynchronous = false

  constructor(definition: ModuleDefinition) {
    super(definition)
    this.table = new ExportTable(definition.compiled)
  }

  /** The ES packages that it imports. */
  get packages(): PackageRecord[] {
    return this.linked.filter(one => one instanceof PackageRecord)
  }

  override get isHeldByItself(): boolean {
    return this.state.kind === 'awaiting' ? this.turn.awaitedImports === 0 : super.isHeldByItself
  }

  connect(index: number, imported: PackageRecord): void {
    this.linked[index] = imported
    this.table.imports[index] = imported.table
  }

  /** Whether any module in its graph has top-level `await`. */
  leadsToAwait(): boolean {
    const reached = this.#reach(one => !one.#isKnownSynchronous)
    if (reached.some(one => one.definition.compiled.topLevelAwait)) return true
    for (const one of reached) one.#isKnownSynchronous = true
    return false
  }

  /** As in Node, its functions can then use imports that have not had their turn. */
  override openToCycle(): void {
    const opened = this.#reach(one => one.state.kind !== 'evaluated' && one.expose())
    for (const one of opened) {
      for (const index of one.targets.keys()) {
        if (one.importAt(index)) continue
        if (one.linked[index]) one.bind(index, one.linked[index])
        else one.setImport(index, NOT_LOADED)
      }
    }
  }

  override asWhole(exports: Namespace): Namespace {
    return this.definition.compiled.hasStrictNamespaces ? strictNamespace(exports) : exports
  }

  protected override isAmbiguous(name: string): boolean {
    return this.table.hasClash(name)
  }

  protected override takesFromStar(name: string, source: Loaded): boolean {
    if (name === 'default') return false
    if (!this.isInCycle) return true
    // Here the other module that brings the name may not have shown it yet.
    if (this.isAmbiguous(name)) return false
    const mayEcho = this.definition.compiled.stars.length > 1 && source instanceof PackageRecord
    return !mayEcho || !source.table.onlyEchoes(this.table, name)
  }

  /** The modules of its graph that `enters` lets the walk into. */
  #reach(enters: (record: PackageRecord) => boolean): PackageRecord[] {
    const reached = new Set<PackageRecord>(enters(this) ? [this] : [])
    for (const record of reached)
      for (const one of record.packages) if (!reached.has(one) && enters(one)) reached.add(one)
    return [...reached]
  }
}
