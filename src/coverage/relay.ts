import { createHash } from 'node:crypto'
import type { Projects } from '../engine/project.js'
import type {
  CoverageShare,
  CoverageSource,
  CoverageTarget,
  PathRules,
  SharedCoverageOptions,
} from '../engine/remote-coverage.js'
import type { AfterSuiteRunMeta } from '../model/events.js'
import { transformStateOf } from '../modules/plugins.js'
import type { CoverageHost } from './base-provider.js'
import { BuiltinProvider, mapOf, type Sample } from './builtin-provider.js'
import { loadProvider } from './coverage.js'
import { instrumentProject } from './instrument.js'
import type { Provider } from './provider.js'

/**
 * Counts mean nothing without the code that they were taken in, which may differ between checkouts. So an agent sends
 * that along, once.
 */
export class CoverageSender implements CoverageSource {
  readonly #sent = new Map<string, string>()
  #provider: Provider | undefined
  #restore: (() => void) | undefined

  constructor(
    private readonly workspace: Projects,
    private readonly host: CoverageHost,
  ) {}

  async open(options: SharedCoverageOptions): Promise<void> {
    const { root, projects } = this.workspace
    const { coverage } = root.config
    const own = { ...coverage }
    const instruments = projects
      .map(({ vite }) => transformStateOf(vite))
      .map(state => ({ state, instrument: state.instrument }))
    this.#restore = () => {
      Object.assign(coverage, { include: undefined }, own)
      for (const { state, instrument } of instruments) state.instrument = instrument
    }
    Object.assign(coverage, options)
    for (const { state } of instruments) state.instrument = undefined
    const provider = options.enabled ? await loadProvider(this.workspace, this.host) : undefined
    this.#provider = provider
    if (provider?.onFileTransform) for (const project of projects) instrumentProject(project, provider, () => true)
  }

  share(meta: AfterSuiteRunMeta): CoverageShare[] | undefined {
    if (!(this.#provider instanceof BuiltinProvider)) return undefined
    return this.#provider.samplesOf(meta).map(({ key, subject, counts }: Sample) => {
      const isKnown = this.#sent.get(key) === subject.script.code
      this.#sent.set(key, subject.script.code)
      return isKnown ? { key, counts } : { key, counts, subject }
    })
  }

  close(): void {
    this.#restore?.()
  }
}

/** Adds the shares of agents to the coordinator's provider. */
export class CoverageReceiver implements CoverageTarget {
  /** By agent and the agent's key. */
  readonly #subjects = new Map<string, Omit<Sample, 'counts'>>()

  constructor(private readonly provider: Provider) {}

  learn(agent: string, shares: CoverageShare[], { move, isOurs }: PathRules): void {
    for (const { key, subject } of shares) {
      if (!subject) continue
      const { script } = subject as Sample['subject']
      Object.assign(script, { file: move(script.file), map: move(script.map) })
      const files = [script.file, ...(mapOf(script)?.sources ?? [])]
      const identity = `${script.file}\0${createHash('sha1').update(script.code).digest('hex')}`
      if (files.every(isOurs)) this.#subjects.set(`${agent}\0${key}`, { key: identity, subject } as Sample)
    }
  }

  add(agent: string, shares: CoverageShare[]): void {
    if (!(this.provider instanceof BuiltinProvider)) return
    for (const { key, counts } of shares) {
      const known = this.#subjects.get(`${agent}\0${key}`)
      if (known) this.provider.add({ ...known, counts })
    }
  }
}
