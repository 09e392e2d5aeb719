import type { Namespace } from '../model/basic-types.js'
import type { ModuleRecord } from './module-record.js'
import type { ModuleContext, ModuleSource } from './module-source.js'

/** Connects a module's compiled code to its record. */
export class Context implements ModuleContext {
  readonly live: unknown[]
  readonly import: ModuleContext['import']
  #meta: object | undefined

  constructor(
    private readonly record: ModuleRecord,
    private readonly source: ModuleSource,
    importDynamically: ModuleContext['import'],
  ) {
    this.live = record.live
    this.import = importDynamically
  }

  get exports(): Namespace {
    return this.record.exports
  }

  get meta(): object {
    return (this.#meta ??= this.source.importMeta(this.record.definition))
  }

  link(read: ModuleRecord['read'], bind: ModuleRecord['setImport'], anonymousDefault?: object): void {
    this.record.read = read
    this.record.setImport = bind
    if (anonymousDefault) Object.defineProperty(anonymousDefault, 'name', { value: 'default' })
  }
}
