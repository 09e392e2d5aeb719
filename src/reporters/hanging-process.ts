import { createHook } from 'node:async_hooks'
import type { Reporter } from '../api/extensions/reporter.js'
import { printFrame } from '../api/printing/error.js'
import { plural } from '../api/printing/layout.js'
import type { Vitest } from '../api/vitest.js'
import { userFrames } from '../text/stack.js'

interface Handle {
  type: string
  /** Weak, so that watching a resource does not keep it. */
  resource: WeakRef<{ hasRef?: () => boolean }>
  origin: Error
}

/** Tells what keeps the process alive after a run. It records a stack for every handle, which is slow. */
export class HangingProcessReporter implements Reporter {
  readonly #handles = new Map<number, Handle>()
  #vitest!: Vitest
  readonly #hook = createHook({
    init: (id, type, _trigger, resource) => {
      if ('hasRef' in resource)
        this.#handles.set(id, {
          type,
          resource: new WeakRef(resource as { hasRef: () => boolean }),
          origin: new Error(type),
        })
    },
    destroy: id => void this.#handles.delete(id),
  })

  /** Starts to record handles. */
  onInit(vitest: Vitest): void {
    this.#vitest = vitest
    this.#hook.enable()
  }

  /** Prints each open handle, and where it was made. */
  onProcessTimeout(): void {
    this.#hook.disable()
    const { logger, config } = this.#vitest
    const open = [...this.#handles.values()].filter(({ resource }) => resource.deref()?.hasRef?.())
    logger.error(
      `${plural(open.length, 'handle')} opened during the run ` +
        `${open.length === 1 ? 'keeps' : 'keep'} the process running`,
    )
    for (const { type, origin } of open)
      logger.error([`\n# ${type}`, ...userFrames(origin).map(frame => printFrame(frame, config.root))].join('\n'))
  }
}
