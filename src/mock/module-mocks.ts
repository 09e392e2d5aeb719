import type { Namespace } from '../model/basic-types.js'
import type { MockTarget, ModuleInterceptor, ModuleLoader } from '../model/module-loader.js'
import { automock } from './automock.js'
import { callFactory, enclosingFactories, type ModuleMockFactory } from './factory.js'

/** The options of a mock that has no factory. */
export interface ModuleMockOptions {
  /** Keeps the behaviour of the functions, and only records their calls. */
  spy?: boolean
}

type Replacement = Promise<{ exports: Namespace }>

interface ModuleMock {
  /** The file in `__mocks__` that stands in. It is an ordinary module, so it is not kept here. */
  file?: string
  create: () => Replacement
  created?: Replacement
  isReady?: boolean
}

/** The module mocks of one test file. */
export class ModuleMocks implements ModuleInterceptor {
  private readonly mocks = new Map<string, ModuleMock>()
  private queue: Promise<unknown> | undefined
  private hasReplaced = false

  constructor(private readonly modules: ModuleLoader) {}

  mock(path: string, importer: string, how: ModuleMockFactory | ModuleMockOptions | undefined): void {
    this.change(path, importer, target => this.mocks.set(target.id, this.describe(target, path, how)))
  }

  unmock(path: string, importer: string): void {
    this.change(path, importer, ({ id }) => this.mocks.delete(id))
  }

  async importActual(path: string, importer: string): Promise<Namespace> {
    const [{ id }] = await Promise.all([this.modules.locate(path, importer), this.queue])
    return this.modules.importOriginal(id)
  }

  async importMock(path: string, importer: string): Promise<Namespace> {
    const [target] = await Promise.all([this.modules.locate(path, importer), this.queue])
    const replacement = this.replace(target.id, () => []) ?? this.describe(target, path, undefined).create()
    return (await replacement).exports
  }

  pending(): Promise<unknown> | undefined {
    return this.queue
  }

  replace(id: string, importers: () => string[]): Replacement | undefined {
    const mock = this.mocks.get(id)
    if (!mock) return undefined
    this.hasReplaced = true
    if (mock.isReady) return mock.created
    // What a mock is being made from gets the original, since it would otherwise wait for itself.
    if (enclosingFactories().includes(id) || importers().some(importer => importer === id || importer === mock.file))
      return undefined
    if (mock.file) return mock.create()
    return (mock.created ??= mock.create().finally(() => (mock.isReady = true)))
  }

  /** Ends the mocks. Where files share modules, those that may hold a mock are forgotten too. */
  clear(): void {
    this.mocks.clear()
    if (this.hasReplaced) this.modules.reset()
  }

  private describe(
    { id, manualMock }: MockTarget,
    path: string,
    how: ModuleMockFactory | ModuleMockOptions | undefined,
  ): ModuleMock {
    const importOriginal = (): Promise<Namespace> => this.modules.importOriginal(id)
    if (typeof how === 'function') return { create: () => callFactory(id, path, () => how(importOriginal as never)) }
    if (manualMock && !how?.spy)
      return { file: manualMock, create: async () => ({ exports: await this.modules.import(manualMock) }) }
    return { create: async () => ({ exports: automock(await importOriginal(), how) }) }
  }

  /** Paths are located at once, and the changes are made in the order that they were asked for. */
  private change(path: string, importer: string, apply: (target: MockTarget) => void): void {
    const queue: Promise<unknown> = Promise.all([this.modules.locate(path, importer), this.queue])
      .then(([target]) => apply(target))
      .finally(() => {
        if (this.queue === queue) this.queue = undefined
      })
    this.queue = queue
  }
}
