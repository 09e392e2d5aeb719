import type { BrowserProvider } from '../../config/browser-types.js'
import type { CaptureOptions, InputStep, Rectangle, Size } from '../../model/page-protocol.js'
import type { Picture } from '../../screenshot/image.js'

/** A connection to a page over the Chrome DevTools Protocol. */
export interface DevToolsSession {
  send: (method: string, params?: unknown) => Promise<unknown>
  on: (event: string, listener: (payload: unknown) => void) => void
}

/** Records what happens in a page. */
export interface Tracer {
  start: (title: string) => Promise<void>
  /** Without a path, the recording is dropped. */
  stop: (path: string | undefined) => Promise<void>
  group: (name: string, location: { file: string; line: number; column: number } | undefined) => Promise<void>
  endGroup: () => Promise<void>
}

/** The built-in providers that drive a browser give a driver for each page. */
export interface DrivingProvider extends BrowserProvider {
  driver?: (sessionId: string) => PageDriver | undefined
}

/**
 * What a page cannot do by itself. Finding elements and waiting for them is the page's work, and so is the same on
 * every provider.
 */
export interface PageDriver {
  perform: (steps: InputStep[]) => Promise<void>
  /** Makes the page's viewport at least this large. */
  resize: (size: Size) => Promise<void>
  capture: (clip: Rectangle, options: CaptureOptions) => Promise<Picture>
  devTools: () => Promise<DevToolsSession>
  tracer?: Tracer
  /** Wraps a user's command. */
  inTestFrame?: <T>(command: () => Promise<T>) => Promise<T>
  /** It must succeed for a page that hangs, too. */
  close: () => Promise<void>
}
