import type { MarkOptions } from '../model/browser-trace.js'
import { userFrames } from '../text/stack.js'
import { host } from './current-page.js'
import type { Target } from './locators/engine.js'
import { recorded, type Step } from './trace-view/recorder.js'

export const tracing = { isOn: false }

/** Shows `body` as a named group in the provider's trace, if one is being recorded. */
async function grouped<T>({ name, kind, stack, target }: Step, body: () => T | Promise<T>): Promise<T> {
  if (!tracing.isOn) return body()
  const [frame] = userFrames({ stack })
  await host.traceGroup({
    name: target && kind === 'action' ? `${target.label}.${name}` : name,
    location: frame && { file: frame.file, line: frame.line, column: frame.column },
  })
  try {
    return await body()
  } finally {
    if (tracing.isOn) await host.traceGroup(undefined)
  }
}

/** Shows `body` as a step in the trace view and in the provider's trace. */
export function traced<T>(step: Step, body: () => T | Promise<T>): Promise<T> {
  return recorded(step, () => grouped(step, body))
}

export function mark<T = void>(
  name: string,
  options: MarkOptions = {},
  target?: Target,
  body?: () => T | Promise<T>,
): Promise<T> {
  const { kind = 'mark', stack = new Error('mark').stack } = options
  return traced({ name, kind, stack, target }, body ?? (() => undefined as T))
}
