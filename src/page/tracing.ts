import { userFrames } from '../text/stack.js'
import { host } from './current-page.js'

export const tracing = { isOn: false }

/** Shows `body` as a named group in the trace, if one is being recorded. */
export async function traced<T>(name: string, stack: string | undefined, body: () => T | Promise<T>): Promise<T> {
  if (!tracing.isOn) return body()
  const [frame] = userFrames({ stack: stack ?? new Error('mark').stack })
  await host.traceGroup({ name, location: frame && { file: frame.file, line: frame.line, column: frame.column } })
  try {
    return await body()
  } finally {
    if (tracing.isOn) await host.traceGroup(undefined)
  }
}
