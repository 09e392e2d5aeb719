import { UNRESOLVED } from '../../model/module-code.js'
import { remember } from '../../model/remember.js'
import { atImport, checkNamedImports, notFoundError } from '../link-errors.js'
import { ModuleRecord } from '../module-record.js'
import { type Loaded, type ModuleDefinition, type ModuleSource, RealPromise } from '../module-source.js'
import { ExportTable } from './export-table.js'
import { PackageRecord } from './package-record.js'

const { keys } = Object

/**
 * Connects the graph of a package before any of it runs, so that a missing file or export stops all of it, as in Node.
 */
export class Linker {
  readonly #foreignTables = new Map<string, ExportTable>()

  constructor(
    private readonly source: ModuleSource,
    private readonly registered: (id: string) => ModuleRecord | undefined,
    /** Takes a module's first step, which makes its functions. */
    private readonly instantiate: (record: ModuleRecord) => unknown,
  ) {}

  /** The records for a module, which comes first, and for the ES packages that it leads to and that had none. */
  link(root: ModuleDefinition): PackageRecord[] {
    const added = new Map([[root.id, new PackageRecord(root)]])
    for (const record of added.values())
      for (const index of record.definition.compiled.imports.keys()) this.#connect(record, index, added)
    const records = [...added.values()]
    // From the far end, each look-up of a name finds the next one done.
    for (const record of records.toReversed()) checkImports(record)
    const firstSteps = records.flatMap(record => [this.instantiate(record), ...record.packages.map(one => one.ready)])
    const unfinished = firstSteps.filter(step => step instanceof RealPromise)
    if (unfinished.length > 0) holdUntil(RealPromise.all(unfinished), records)
    return records
  }

  #connect(record: PackageRecord, index: number, added: Map<string, PackageRecord>): void {
    const { definition } = record
    const entry = definition.compiled.imports[index]
    const id = definition.target(index)
    const refusal = id.startsWith(UNRESOLVED)
      ? notFoundError(entry.specifier, definition.file, this.source)
      : this.source.refuseImport?.(id, entry)
    if (refusal) throw atImport(refusal, definition, index)
    record.targets[index] = id
    record.table.imports[index] = this.#foreignTables.get(id)
    if (this.#foreignTables.has(id) && !id.startsWith('node:')) return

    const found = added.get(id) ?? this.registered(id) ?? this.source.peek?.(id)
    if (!found) return
    if ('unloadable' in found) throw atImport(found.unloadable, definition, index)
    if ('run' in found) {
      if (found.rules === 'package')
        record.connect(
          index,
          remember(added, id, () => new PackageRecord(found)),
        )
    } else if (found instanceof ModuleRecord) {
      if (found instanceof PackageRecord) record.connect(index, found)
    } else {
      if ('exports' in found) record.linked[index] = found
      record.table.imports[index] = remember(this.#foreignTables, id, () => ExportTable.of(namesOf(found)))
    }
  }
}

function namesOf(module: Loaded | { names: string[] }): string[] {
  return 'names' in module ? module.names : keys(module.exports)
}

function checkImports({ definition, table }: PackageRecord): void {
  table.imports.forEach((imported, index) => {
    if (imported) checkNamedImports(definition, index, name => imported.resolve(name))
  })
}

// The first step of a module with top-level `await` ends a microtask later. Only then does the next start at once.
function holdUntil(firstSteps: Promise<unknown>, records: PackageRecord[]): void {
  const ready = firstSteps.then(() => {
    for (const record of records) record.ready = undefined
  })
  for (const record of records) record.ready = ready
}
