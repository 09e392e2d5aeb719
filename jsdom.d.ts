import type { JSDOM } from 'jsdom'

declare global {
  /** The instance behind the `jsdom` environment. */
  const jsdom: JSDOM
}
