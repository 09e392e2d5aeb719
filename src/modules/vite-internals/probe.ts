import type { Logger } from 'vite'

/** Gives `works` back. If it is false, says once what Tutti does without that private member of Vite. */
export function probe(works: boolean, logger: Logger, member: string, instead: string): boolean {
  if (!works) logger.warnOnce(`Tutti cannot use ${member} of this version of Vite, so ${instead}.`)
  return works
}
