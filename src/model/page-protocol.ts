import type { TestArtifact, VisualRegressionArtifact } from './artifact.js'
import type { BrowserTraceViewOptions, MarkOptions } from './browser-trace.js'
import type { CancelReason, FileMeasurements, FileSpecification, RunEvent, TestExecutionMethod } from './events.js'
import type { SourceModule } from './module-code.js'
import type { MockTarget } from './module-loader.js'
import type { Theme } from './results-page.js'
import type { SerializedConfig } from './serialized-config.js'

/** The URLs under this path are Tutti's own. */
export const OWN_PATH = '/__tutti__/'
/** The frame that tests run in. Commands that were written for Vitest find it by this attribute too. */
export const FRAME_SELECTOR = 'iframe[data-vitest="true"]'
/** Stands for `process.env.NODE_ENV` in delivered code. It is as long, so that no position moves. */
export const NODE_ENV_GLOBAL = '__tutti_node_env____'
/** The line before a module's code, in the script that defines it. */
export const SCRIPT_PREFIX = 'document.currentScript.result =\n'
/** Marks an import whose `default` is all of `module.exports`, as in Node. */
export const WHOLE_EXPORTS = 'whole-exports:'

/**
 * The URL that a module has in stack traces, the debugger and `import.meta.url`. Vite serves its neighbours from there.
 */
export function moduleUrlOf(id: string, base: string): string {
  const path = id.startsWith('/') ? `@fs${id}` : /^[a-z]:\//i.test(id) ? `@fs/${id}` : `@id/${id}`
  return base + encodeURI(path).replace(/[#()']/g, character => `%${character.charCodeAt(0).toString(16)}`)
}

export function moduleIdOf(url: string): string | undefined {
  const path = /^https?:.*?\/@fs(?:\/(?=[a-z]:\/))?(.*)$/i.exec(url)?.[1]
  return path && decodeURIComponent(path)
}

/** A width and a height, in pixels. */
export interface Size {
  /** The width in pixels. */
  width: number
  /** The height in pixels. */
  height: number
}

export interface Point {
  x: number
  y: number
}

export interface Rectangle extends Point, Size {}

/** A CommonJS file, with the id of everything that it may require. */
export interface CommonJsModule {
  id: string
  commonJs: string
  requires: Record<string, string>
}

export type PageModule = SourceModule | CommonJsModule

export type MouseButton = 'left' | 'middle' | 'right'

/** One thing that a person does with the mouse or the keyboard. Points are in the outermost page. */
export type InputStep =
  | { type: 'move'; to: Point; steps?: number }
  | { type: 'click'; at: Point; button: MouseButton; count: number; delay?: number }
  | { type: 'press' | 'release'; button?: MouseButton }
  | { type: 'wheel'; at: Point; delta: Point }
  /** `key` is a key's value or its code. */
  | { type: 'keydown' | 'keyup'; key: string }
  | { type: 'insert'; text: string }

export interface CaptureOptions {
  omitBackground?: boolean
  scale?: 'css' | 'device'
  type?: 'png' | 'jpeg'
  quality?: number
}

/** The `browser` option, as a page sees it. */
export interface SerializedBrowserConfig {
  /** The browser, such as `chromium`. */
  name: string
  /** Whether it runs without a window. */
  headless: boolean
  /** Whether each file gets a frame of its own. */
  isolate: boolean
  /** Whether several files run at once. */
  fileParallelism: boolean
  /** Whether the page of results is shown around the tests. */
  ui: boolean
  /** Where that page shows its details. */
  detailsPanelPosition: 'right' | 'bottom'
  /** The size of a test's frame. */
  viewport: Size
  /** How locators match test ids and text, and what a failed lookup prints. */
  locators: { testIdAttribute: string; exact: boolean; errorFormat: 'all' | 'aria' | 'html' }
  /** Whether a failed test gets a screenshot. */
  screenshotFailures: boolean
  /** Whether errors that no test caught are reported. */
  trackUnhandledErrors: boolean
  /** When the provider records a trace. */
  trace: string
  /** What is recorded for the trace view. */
  traceView: Required<BrowserTraceViewOptions>
  /** Whether packages get source maps in a page that can be debugged. */
  dependencySourcemaps: boolean
  /** The provider's settings that the page needs. */
  providerOptions: { actionTimeout?: number }
}

/** What stays the same for every file of a project in one run. */
export interface PageSetup {
  run: number
  config: SerializedConfig & { browser: SerializedBrowserConfig }
  server: { platform: string; version: string; provider: string; browser: string }
  /** Vite's `define` entries, as code. */
  defines: Record<string, string>
  nodeEnv: string
  commands: string[]
  /** Whether a provider moves the mouse. Without one, the page makes up the events. */
  hasDriver: boolean
  colors: boolean
  theme: Theme
  screenshotDefaults: { screenshotOptions?: Record<string, unknown>; strict?: boolean }
}

export interface PageJob {
  setup: PageSetup
  fileId: string
  specification: FileSpecification
  method: TestExecutionMethod
  provided: Record<string, unknown>
  modules: PageModule[]
}

/** A hook or test that has begun. */
export interface PageAttempt {
  taskId: string
  kind: 'test' | 'hook'
  timeout: number
}

export interface ScreenshotRequest {
  testName: string
  /** The argument of the matcher, or else the test's name and a number. */
  name: string
  options: { comparatorName?: string; comparatorOptions?: Record<string, unknown>; timeout?: number }
}

export type ScreenshotOutcome =
  | { pass: true }
  | { pass: false; message: string; attachments: VisualRegressionArtifact['attachments'] }

export interface UploadedFile {
  name: string
  type: string
  base64: string
}

/** What a page asks of the host. */
export interface PageHostCalls {
  /** `attempt` is what runs from now on. */
  emit: (events: RunEvent[], attempt: PageAttempt | undefined) => void
  fetch: (id: string) => Promise<PageModule[]>
  resolve: (specifier: string, importer: string | undefined) => Promise<string>
  locate: (specifier: string, importer: string) => Promise<MockTarget>
  recordArtifact: (testId: string, artifact: TestArtifact) => Promise<TestArtifact>
  countFailedTests: () => Promise<number>
  snapshotPath: (testFile: string) => Promise<string>
  readSnapshot: (path: string) => Promise<string | null>
  /** `null` removes the file. */
  writeSnapshot: (path: string, content: string | null) => Promise<void>
  command: (name: string, args: unknown[]) => Promise<unknown>
  readUpload: (path: string) => Promise<UploadedFile>
  perform: (steps: InputStep[]) => Promise<void>
  resize: (size: Size) => Promise<void>
  /** Takes one tile of a picture. The first has the offset 0, 0. */
  capture: (clip: Rectangle, offset: Point, options: CaptureOptions) => Promise<void>
  /** Ends the picture. Without `file`, it is only returned. */
  saveScreenshot: (
    file: { path: string } | { name: string } | undefined,
    withContent: boolean,
  ) => Promise<{ path: string; base64: string }>
  /** Ends the picture of a failure. `path` is a copy that no other test writes to. */
  saveFailureScreenshot: (name: string, attemptId: string) => Promise<{ path: string; originalPath: string }>
  matchScreenshot: (request: ScreenshotRequest) => Promise<ScreenshotOutcome>
  cdpSend: (method: string, params: unknown) => Promise<unknown>
  cdpListen: (event: string) => Promise<void>
  startTrace: (title: string) => Promise<void>
  /** Without a name, the trace is dropped. */
  stopTrace: (name: string | undefined) => Promise<string | undefined>
  /** Opens a group in the trace, or closes the last. */
  traceGroup: (
    group: { name: string; location?: { file: string; line: number; column: number } } | undefined,
  ) => Promise<void>
}

/** What the host asks of the frame that runs a file. */
export interface TesterCalls {
  runFile: (job: PageJob) => Promise<FileMeasurements>
  cancel: (reason: CancelReason) => void
  /** Ends what files without isolation have shared. */
  dispose: () => Promise<void>
  /** Captures the subject of the running `toMatchScreenshot`. */
  shoot: () => Promise<void>
  cdpEvent: (event: string, payload: unknown) => void
  /** Adds a command's mark to the trace. */
  mark: (name: string, options: MarkOptions | undefined) => Promise<void>
}

/** What the host asks of a page. */
export interface PageCalls extends TesterCalls {
  ping: () => void
}
