import { UNRESOLVED } from '../../model/module-code.js'
import { remember } from '../../model/remember.js'
import { atImport, checkNamedImports, notFoundError } from '../link-errors.js'
import type { ModuleRecord } from '../module-record.js'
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
    const awaited: Promise<unknown>[] = []
    for (const record of added.values()) {
      for (let index = 0; index < record.definition.compiled.imports.length; index++) {
        this.#connect(record, index, added)
        const imported = record.linked[index]
        if (imported instanceof PackageRecord && imported.ready) awaited.push(imported.ready)
      }
    }
    const records = [...added.values()]
    // From the far end, each look-up of a name finds the next one done.
    for (const record of records.toReversed()) checkImports(record)
    for (const record of records) {
      const firstStep = this.instantiate(record)
      if (record.definition.compiled.topLevelAwait) awaited.push(firstStep as Promise<unknown>)
    }
    if (awaited.length > 0) holdUntil(RealPromise.all(awaited), records)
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
    const known = added.get(id) ?? this.registered(id)
    if (known instanceof PackageRecord) return record.connect(index, known)
    record.table.imports[index] = this.#foreignTables.get(id)
    if (known || (record.table.imports[index] && !id.startsWith('node:'))) return

    const found = this.source.peek?.(id)
    if (!found) return
    if ('unloadable' in found) throw atImport(found.unloadable, definition, index)
    if ('run' in found) {
      if (found.rules !== 'package') return
      const imported = new PackageRecord(found)
      added.set(id, imported)
      record.connect(index, imported)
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
  for (let index = 0; index < table.imports.length; index++) {
    const imported = table.imports[index]
    if (imported) checkNamedImports(definition, index, imported)
  }
}

// The first step of a module with top-level `await` ends a microtask later. Only then does the next start at once.
function holdUntil(firstSteps: Promise<unknown>, records: PackageRecord[]): void {
  const ready = firstSteps.then(() => {
    for (const record of records) record.ready = undefined
  })
  for (const record of records) record.ready = ready
}
