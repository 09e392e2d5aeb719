import { relative } from 'pathe'
import { codeFrame } from '../../api/printing/code-frame.js'
import { nearestFrame, printFrame } from '../../api/printing/error.js'
import type { AsyncLeak } from '../../model/events.js'
import { colors } from '../../text/colors.js'
import { userFrames } from '../../text/stack.js'

/** One block for each place that left an asynchronous resource behind. */
export function leakBlocks(leaks: Iterable<AsyncLeak>, root: string, columns: number): string[] {
  const { red, cyan } = colors()
  const blocks = new Map<string, string>()
  for (const leak of leaks) {
    const frame = nearestFrame(userFrames(leak))
    const title = red(`${leak.type} leaking in ${relative(root, leak.filename)}`)
    const place = frame ? cyan(printFrame(frame, root)) : ''
    if (!blocks.has(title + place))
      blocks.set(title + place, [title, ...(frame ? [place, ...codeFrame(frame, columns)] : []), ''].join('\n'))
  }
  return [...blocks.values()]
}
