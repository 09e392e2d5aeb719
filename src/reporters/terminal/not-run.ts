import { heading } from '../../api/printing/layout.js'
import type { Vitest } from '../../api/vitest.js'
import { NO_FILES_CODE } from '../../model/outcome.js'
import { colors } from '../../text/colors.js'
import { failuresOfRun } from '../run-failures.js'

const MOST_LISTED = 10

/** A sentence for each file that was asked for and did not run to its end. */
export function notRunMessages(vitest: Vitest): string[] {
  const errors = failuresOfRun(vitest, 'not-run').map(({ error }) => error)
  return errors.filter(({ code }) => code !== NO_FILES_CODE).map(({ message }) => message)
}

/** Names those files, unless the run was cancelled, when their number says enough. */
export function printNotRun(vitest: Vitest): void {
  const { logger } = vitest
  const messages = notRunMessages(vitest)
  if (messages.length === 0 || vitest.outcome()?.reason === 'interrupted') return
  const more = messages.length > MOST_LISTED ? [`And ${messages.length - MOST_LISTED} more.`] : []
  logger.error(heading(logger.getColumns(), `Not Run ${messages.length}`))
  logger.error(colors().red([...messages.slice(0, MOST_LISTED), ...more].join('\n')))
}
