import type { BrowserTraceEntryKind, MarkOptions } from '../../model/browser-trace.js'
import type { SerializedBrowserConfig } from '../../model/page-protocol.js'
import type { PrintOptions } from '../../model/print-options.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import type { AriaUtils } from './aria.js'
import type { FrameLocator, Locator, LocatorSelectors } from './locator.js'
import type { ScreenshotOptions } from './screenshot.js'

/** How a file's bytes become text. */
export type BufferEncoding =
  | 'ascii'
  | 'utf8'
  | 'utf-8'
  | 'utf16le'
  | 'utf-16le'
  | 'ucs2'
  | 'ucs-2'
  | 'base64'
  | 'base64url'
  | 'latin1'
  | 'binary'
  | 'hex'

/** Options of the file commands, as in Node. */
export interface FsOptions {
  /** The default is `utf8`. */
  encoding?: BufferEncoding
  /** Such as `a`, to append. */
  flag?: string | number
}

/** Functions that run in the host. Augment this interface to type those of `browser.commands`. */
export interface BrowserCommands {
  /** Reads a file of the project. A relative path starts from its root. */
  readFile: (path: string, options?: BufferEncoding | FsOptions) => Promise<string>
  /** Writes one, and makes its folder. */
  writeFile: (
    path: string,
    content: string,
    options?: BufferEncoding | (FsOptions & { mode?: number | string }),
  ) => Promise<void>
  /** Removes one. */
  removeFile: (path: string) => Promise<void>
}

/** The page's connection over the Chrome DevTools Protocol. */
export interface CDPSession {
  /** Calls a method of the protocol. */
  send: (method: string, params?: object) => Promise<any>
  /** Listens for an event. */
  on: (event: string, listener: (payload: any) => void) => this
  /** Listens for its next occurrence. */
  once: (event: string, listener: (payload: any) => void) => this
  /** Stops listening. */
  off: (event: string, listener: (payload: any) => void) => this
}

export type { BrowserTraceEntryKind, MarkOptions }

/** The document that the test runs in. */
export interface BrowserPage extends LocatorSelectors {
  /** Resizes the viewport until the file ends. */
  viewport(width: number, height: number): Promise<void>
  /** Gives a picture as base64. */
  screenshot(options: Omit<ScreenshotOptions, 'save'> & { save: false }): Promise<string>
  /** Saves a picture, and gives its path and content. */
  screenshot(options: Omit<ScreenshotOptions, 'base64'> & { base64: true }): Promise<{ path: string; base64: string }>
  /** Saves a picture, and gives its path. */
  screenshot(options?: Omit<ScreenshotOptions, 'base64'>): Promise<string>
  /** Takes a picture. */
  screenshot(options?: ScreenshotOptions): Promise<string | { path: string; base64: string }>
  /** Adds a named entry to the trace. */
  mark(name: string, options?: MarkOptions): Promise<void>
  /** Groups what `body` does under a name in the trace. */
  mark<T>(name: string, body: () => T | Promise<T>, options?: MarkOptions): Promise<T>
  /** Adds methods to `page`. */
  extend(methods: Partial<BrowserPage>): BrowserPage
  /** A locator for this very element. */
  elementLocator(element: Element): Locator
  /** Enters the iframe that a locator finds. */
  frameLocator(locator: Locator): FrameLocator
}

/** Adds ways to find elements. */
export interface BrowserLocators {
  /** The queries within an element. */
  createElementLocators(element: Element): LocatorSelectors
  /** Adds methods to `page` and to every locator. One that returns a string gives a locator for that selector. */
  extend(methods: {
    [Name in keyof LocatorSelectors]?: (
      this: BrowserPage | Locator,
      ...args: Parameters<LocatorSelectors[Name]>
    ) => ReturnType<LocatorSelectors[Name]> | string
  }): void
}

/** How an element is printed. */
export interface PrettyDOMOptions extends PrintOptions {
  /** A selector of the elements to leave out, or a function that says which nodes to keep. */
  filterNode?: string | ((node: Node) => boolean)
}

/** Parts for libraries that render components. */
export interface BrowserUtils {
  /** The queries within an element. */
  getElementLocatorSelectors(element: Element): LocatorSelectors
  /** Logs elements, or the body. */
  debug(
    elements?: Element | Locator | null | (Element | Locator)[],
    maxLength?: number,
    options?: PrettyDOMOptions,
  ): void
  /** Prints an element, or the body, up to 7,000 characters by default. */
  prettyDOM(element?: Element | Locator | null, maxLength?: number, options?: PrettyDOMOptions): string
  /** Sets the defaults of printing, which errors use too. */
  configurePrettyDOM(options: PrettyDOMOptions & { maxLength?: number }): void
  /** The error for a selector that finds nothing. */
  getElementError(selector: string | Locator, container?: Element): Error
  /** The accessibility tree, as aria snapshots see it. */
  aria: AriaUtils
}

/** What a test can know about the host. */
export interface BrowserServer {
  /** The host's `process.platform`. */
  platform:
    | 'aix'
    | 'android'
    | 'darwin'
    | 'freebsd'
    | 'haiku'
    | 'linux'
    | 'openbsd'
    | 'sunos'
    | 'win32'
    | 'cygwin'
    | 'netbsd'
  /** Its version of Node. */
  version: string
  /** The provider's name. */
  provider: string
  /** The browser's name. */
  browser: string
  /** Functions that run in the host. */
  commands: BrowserCommands
  /** The project's options. */
  config: SerializedConfig & { browser: SerializedBrowserConfig }
}
