import { dirname } from 'pathe'
import type { Namespace } from '../model/basic-types.js'
import type { ModuleRecord } from './module-record.js'
import type { ModuleContext, ModuleSource } from './module-source.js'
import { createNamespace, defineGetter } from './namespace.js'

const { create, defineProperty, setPrototypeOf } = Object

/** Takes a module's first step, which makes its functions and runs none of its code. Gives that step's result. */
export function instantiate(record: ModuleRecord, source: ModuleSource, load: ModuleContext['import']): unknown {
  const { compiled, file } = record.definition
  const context = new Context(record, source, load)
  const self = record.external ? undefined : globalThis
  if (compiled.usesCommonJs) {
    const initial = {}
    const module = { exports: initial }
    record.commonJs = { module, initial }
    const location = source.locationOf?.(file) ?? { filename: file, dirname: dirname(file) }
    const variables = [source.createRequire(file), module, initial, location.filename, location.dirname]
    record.steps = record.definition.run.call(self, context, ...variables)
  } else {
    record.steps = record.definition.run.call(self, context)
  }
  return record.steps.next()
}

/** Connects a module's compiled code to its record. */
class Context implements ModuleContext {
  readonly live: unknown[]
  readonly import: ModuleContext['import']
  #meta: object | undefined
  #namespaces: Namespace | undefined
  #scope: object | undefined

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

  get namespaces(): Namespace {
    return (this.#namespaces ??= this.#createNamespaces())
  }

  get scope(): object {
    return (this.#scope ??= create(null) as object)
  }

  reveal(imports: object): void {
    setPrototypeOf(this.scope, imports)
  }

  link(read: ModuleRecord['read'], bind: ModuleRecord['setImport'], anonymousDefault?: object): void {
    this.record.read = read
    this.record.setImport = bind
    if (anonymousDefault) defineProperty(anonymousDefault, 'name', { value: 'default' })
  }

  // Getters, so that a namespace is made only if it is used, and assigning to its name throws.
  #createNamespaces(): Namespace {
    const { record } = this
    const namespaces = create(null) as Namespace
    const read = (index: number): Namespace => record.asWhole(record.importAt(index)?.exports ?? createNamespace())
    for (const [index, { whole }] of record.definition.compiled.imports.entries())
      if (whole) defineGetter(namespaces, `${index}`, () => read(index))
    return namespaces
  }
}
