import type { Logger } from '../../api/logger.js'
import { formatTime } from '../../api/printing/layout.js'
import type { DiagnosisProgress } from '../../model/explanation.js'
import { LiveWindow } from '../../reporters/terminal/live-window.js'
import { colors } from '../../text/colors.js'

/** Where lines cannot be redrawn, one is printed at most this often. */
const QUIET_MS = 5000

/** Shows what a diagnosis does while it lasts. */
export async function withProgress<T>(
  logger: Logger,
  work: (onProgress: (progress: DiagnosisProgress) => void) => Promise<T>,
): Promise<T> {
  const start = performance.now()
  let [latest, printedAt] = ['', start]
  const line = (): string => `${colors().dim(formatTime(performance.now() - start))} ${latest}`
  const window = logger.isTTY ? new LiveWindow(logger, () => (latest ? [line()] : [])) : undefined
  try {
    return await work(({ done, total, activity }) => {
      latest = `[${done}/${total}] ${activity}`
      if (window || performance.now() - printedAt < QUIET_MS) return
      printedAt = performance.now()
      logger.error(line())
    })
  } finally {
    window?.close()
  }
}
