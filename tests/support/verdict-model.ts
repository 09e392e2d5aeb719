// A simple model of the standing verdict, for files that hold a flat list of tests.

/** `kind` is `passes`, `fails`, `leaks` or `skipped`. A test that is named by the provided `gate` waits to be cancelled. */
export function sourceOf({ tests, hookFails, isBroken }) {
  const bodies = {
    passes: '',
    skipped: '',
    fails: `throw new Error('fails')`,
    leaks: `Promise.reject(new Error('leaks')); await new Promise(done => setTimeout(done, 5))`,
  }
  const declare = ({ name, kind }) => `test${kind === 'skipped' ? '.skip' : ''}('${name}', async ({ signal }) => {
    if (inject('gate') === '${name}') return new Promise(done => signal.addEventListener('abort', done))
    ${bodies[kind]}
  }, 60_000)`
  return [
    `import { beforeAll, inject, test } from 'vitest'`,
    hookFails ? `beforeAll(() => { throw new Error('hook') })` : '',
    ...tests.map(declare),
    isBroken ? '(((' : '',
  ].join('\n')
}

export class Model {
  /** By path, what each file on the disk holds. */
  disk = new Map()
  /** By path, the results of each file that was asked for. */
  standing = new Map()

  delete(path) {
    this.disk.delete(path)
    this.standing.delete(path)
  }

  /** Runs files in their order. `only` names the one test that runs, and `gate` the test at which it is cancelled. */
  run(paths, { only, gate } = {}) {
    for (const path of paths)
      if (!this.standing.has(path)) this.standing.set(path, { results: new Map(), leaks: [], isNew: true })
    for (const path of paths) if (this.#runFile(this.disk.get(path), this.standing.get(path), only, gate)) return true
    return false
  }

  /** Each as `kind path name`. */
  get failures() {
    return [...this.standing].flatMap(([path, { results, leaks, error, isNew }]) => {
      const shown = error === 'load' ? [] : [...results]
      const failed = shown.filter(([, state]) => state === 'failed').map(([name]) => `test ${path} ${name}`)
      if (error) failed.push(`module ${path}`)
      const isIncomplete = isNew || shown.some(([, state]) => state === 'stopped')
      if (failed.length === 0 && isIncomplete) failed.push(`not-run ${path}`)
      return [...failed, ...leaks.map(() => `unhandled ${path}`)]
    })
  }

  /** Each test as `path name state`. */
  get tests() {
    const shown = state => (state === 'passed' || state === 'failed' ? state : 'skipped')
    return [...this.standing].flatMap(([path, { results, error }]) =>
      error === 'load' ? [] : [...results].map(([name, state]) => `${path} ${name} ${shown(state)}`),
    )
  }

  /** Gives whether the run was cancelled in this file. */
  #runFile({ tests, hookFails, isBroken }, standing, only, gate) {
    standing.isNew = false
    if (isBroken) return void (standing.error = 'load')
    const isDue = ({ name, kind }) => kind !== 'skipped' && (!only || name === only)
    if (tests.some(isDue)) standing.error = hookFails ? 'hook' : undefined
    else if (standing.error === 'load' || tests.every(({ kind }) => kind === 'skipped')) standing.error = undefined

    const [earlier, results, ran, leaks] = [standing.results, new Map(), [], []]
    const unreached = new Set()
    let isCancelled = false
    for (const test of tests) {
      const { name, kind } = test
      isCancelled ||= name === gate && isDue(test) && !hookFails
      const missed = isDue(test) ? (isCancelled || hookFails) && 'stopped' : kind !== 'skipped' && 'filtered'
      if (missed) {
        unreached.add(name)
        results.set(name, earlier.has(name) && earlier.get(name) !== 'filtered' ? earlier.get(name) : missed)
        continue
      }
      results.set(name, { fails: 'failed', skipped: 'skipped' }[kind] ?? 'passed')
      if (kind !== 'skipped') ran.push(name)
      if (kind === 'leaks') leaks.push([...ran])
    }
    const isFilteredOut = !tests.some(isDue) && unreached.size > 0
    const older = standing.leaks.map(suspects => suspects.filter(name => isFilteredOut || unreached.has(name)))
    standing.leaks = [...older.filter(suspects => suspects.length > 0), ...leaks]
    standing.results = results
    return isCancelled
  }
}
