import type { Definition } from '../../evaluator/definition.js'
import type { ModuleFunction } from '../../evaluator/module-source.js'
import { Positions } from '../../evaluator/positions.js'
import type { RunEvent } from '../../model/events.js'
import type { CoveredLines } from '../../model/incremental/covered-lines.js'
import { relativePath } from '../../model/relative-path.js'
import { remember } from '../../model/remember.js'
import type { Prober, WorkingSource } from '../modules/load-observer.js'
import { ProbedCode, withoutProbes } from './probed-code.js'
import { findStatements, linesOf } from './statements.js'

interface Probed {
  code: ProbedCode
  /** For each of its probes. */
  places: { file: string; lines: number[]; isOnImport: boolean }[]
}

/** Tells which lines of the sources each test of a file runs. */
export class TestLines implements Prober {
  readonly #probed = new WeakMap<object, Probed>()
  /** The sources of the registry, which files share when they are not isolated. */
  readonly #loaded = new Set<Probed>()
  /** By the ids of the tasks that were running, and then by file. */
  #lines = new Map<string, Map<string, Set<number>>>()
  readonly #running = new Set<string>()
  #fileId = ''

  evaluate({ file, compiled, map }: WorkingSource, evaluate: <T>(code: string) => T): ModuleFunction {
    if (file.includes('/node_modules/')) return evaluate(compiled.code)
    const statements = findStatements(compiled)
    const probes = statements.map(({ probe }) => probe)
    const code = new ProbedCode(compiled.code, probes, evaluate)
    const lines = linesOf(statements, new Positions(file, compiled, map))
    const places = lines.map((place, index) => ({ ...place, isOnImport: statements[index].isOnImport }))
    this.#probed.set(code.run, { code, places })
    return code.run
  }

  codeOf({ run }: Definition): ProbedCode | undefined {
    return this.#probed.get(run)?.code
  }

  use({ run }: Definition): void {
    const probed = this.#probed.get(run)
    if (probed && !this.#loaded.has(probed)) probed.code.flags.fill(0)
    if (probed) this.#loaded.add(probed)
  }

  text(text: string): string {
    return withoutProbes(text)
  }

  startFile(fileId: string, isIsolated: boolean): void {
    if (isIsolated) this.#loaded.clear()
    this.#lines = new Map()
    this.#running.clear()
    this.#fileId = fileId
  }

  /** Call it as each event happens. */
  hear(event: RunEvent): void {
    if (event.type !== 'task' || !/^(?:test|suite)-(?:prepare|finished)$/.test(event.step)) return
    this.#collect()
    const id = event.id.slice(this.#fileId.length)
    if (event.step.endsWith('prepare')) this.#running.add(id)
    else this.#running.delete(id)
  }

  take(root: string): CoveredLines {
    this.#collect()
    return [...this.#lines].flatMap(([tasks, byFile]) =>
      [...byFile].map(([file, lines]): CoveredLines[0] => [tasks.split(' '), relativePath(root, file), [...lines]]),
    )
  }

  /** What has run since the last call belongs to the innermost tasks that were running. */
  #collect(): void {
    const running = [...this.#running]
    const tasks = running.filter(id => !running.some(other => other.startsWith(`${id}_`))).join(' ')
    for (const { code, places } of this.#loaded) {
      const { flags } = code
      for (let index = flags.indexOf(1); index >= 0; index = flags.indexOf(1, index + 1)) {
        const { file, lines, isOnImport } = places[index]
        flags[index] = 0
        if (lines.length === 0) continue
        const byFile = remember(this.#lines, isOnImport ? '' : tasks, () => new Map())
        const known = remember(byFile, file, () => new Set())
        for (const line of lines) known.add(line)
      }
    }
  }
}
