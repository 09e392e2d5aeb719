import type { Theme } from '../model/results-page.js'

/** The results page. */
export interface UIOptions {
  /** Serves it. */
  enabled?: boolean
  /** Its colours, also in the HTML report. `auto` follows the system, and remembers a switch. */
  theme?: Theme
}

/** Where a server listens, and what its clients may do. */
export interface ApiConfig {
  /** The port to try first. */
  port?: number
  /** Fails instead of trying the next port. */
  strictPort?: boolean
  /** The address to listen on. `true` means every address. */
  host?: string | boolean
  /** Set when nothing is served. */
  middlewareMode?: boolean
  /** Lets clients change files. It is off when the server can be reached from outside. */
  allowWrite?: boolean
  /** Lets clients run tests. It is off when the server can be reached from outside. */
  allowExec?: boolean
}
