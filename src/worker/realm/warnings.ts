import { anticipate, type Ledger } from './intercept.js'

/** Node gives these each time, or once for an object that is the file's own. */
const REPEATED = /^(?:MaxListenersExceeded|TimeoutOverflow|(?:Unhandled)?PromiseRejection(?:Handled)?)Warning$/

/**
 * Node gives most warnings only once, and cannot be made to forget. A later file that waits for the same warning, or
 * for there to be none, needs a new worker.
 */
export class Warnings {
  /** What a DOM library causes while it loads comes before any test, and so no test could have heard it. */
  isExcused = false
  readonly #emitWarning: unknown

  constructor(private readonly ledger: Ledger) {
    const { captureStackTrace } = Error
    const onWarning = (_: unknown, [warning, type, code]: any[]): void => {
      const name: unknown = warning?.name ?? type?.type ?? type
      if (this.isExcused || REPEATED.test(String(name))) return
      const trace = { stack: '' }
      captureStackTrace(trace, onWarning)
      // After the heading and the interception. A file may have changed how stacks look.
      const caller = String(trace.stack).split('\n').at(2)
      if (!caller || /[( ]node:/.test(caller) || /^DEP\d/.test(code ?? type?.code))
        ledger.doubt('it caused a warning that Node gives only once')
    }
    anticipate(process, 'emitWarning', onWarning)
    this.#emitWarning = process.emitWarning
  }

  /** Call it when `process.emitWarning` is being defined, and once more after the file. */
  noteFunction(emitWarning: unknown): void {
    if (emitWarning !== this.#emitWarning) this.ledger.doubt('it replaced process.emitWarning')
  }
}
