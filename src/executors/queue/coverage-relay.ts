import { createHash } from 'node:crypto'
import type { Vitest } from '../../api/vitest.js'
import type { AfterSuiteRunMeta } from '../../model/events.js'
import type { CoverageProvider } from '../../config/coverage-types.js'
import { BuiltinProvider, mapOf, type Sample } from '../../coverage/builtin-provider.js'
import { Coverage } from '../../coverage/coverage.js'
import { instrumentProject } from '../../coverage/instrument.js'
import { transformStateOf } from '../../modules/plugins.js'
import { isInside } from './confine.js'
import type { CoverageShare, Manifest } from './protocol.js'
import type { Relocation } from './relocation.js'

/**
 * Counts mean nothing without the code that they were taken in, which may differ between checkouts. So an agent sends
 * that along, once.
 */
export class CoverageSender {
  readonly #sent = new Map<string, string>()
  #provider: CoverageProvider | undefined
  #restore: (() => void) | undefined

  constructor(private readonly vitest: Vitest) {}

  /** Takes on the run's coverage options until `close`. The agent never cleans or reports. */
  async open(options: Manifest['coverage']): Promise<void> {
    const {
      config: { coverage },
      projects,
    } = this.vitest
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
    const provider = await new Coverage(this.vitest).load()
    this.#provider = provider
    if (provider?.onFileTransform) for (const project of projects) instrumentProject(project, provider)
  }

  /**
   * Gives `undefined` for a custom provider, whose data travels as it is. The shares must be posted before the next
   * call.
   */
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
export class CoverageReceiver {
  /** By agent and the agent's key. */
  readonly #subjects = new Map<string, Omit<Sample, 'counts'>>()

  constructor(
    private readonly provider: CoverageProvider,
    private readonly folder: string,
  ) {}

  /** Also for a result that is dropped, since later ones count on its scripts. */
  learn(agent: string, shares: CoverageShare[], relocation: Relocation): void {
    for (const { key, subject } of shares) {
      if (!subject) continue
      const { script } = subject
      Object.assign(script, { file: relocation.text(script.file), map: relocation.text(script.map) })
      const isOurs = [script.file, ...(mapOf(script)?.sources ?? [])].every(file => isInside(this.folder, file))
      const identity = `${script.file}\0${createHash('sha1').update(script.code).digest('hex')}`
      if (isOurs) this.#subjects.set(`${agent}\0${key}`, { key: identity, subject })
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
