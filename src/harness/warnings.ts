import { epochNow } from '../model/real-time.js'
import { getCurrentTask } from '../runner/state.js'
import type { Platform } from './platform.js'

/** Gives a function that adds a warning to a file's output, once for each key, without touching its console. */
export function createWarnings(platform: Platform): (key: string, text: string) => void {
  const shown = new Set<string>()
  return (key, text) => {
    if (shown.has(key)) return
    shown.add(key)
    const taskId = getCurrentTask()?.id
    platform.emit({ type: 'log', log: { type: 'stderr', content: `${text}\n`, taskId, time: epochNow(), size: 1 } })
  }
}
