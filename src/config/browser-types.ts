import type { ViteDevServer } from 'vite'
import type { Awaitable } from '../model/basic-types.js'
import type { BrowserTraceViewOptions, BrowserTraceViewRecordingMode, MarkOptions } from '../model/browser-trace.js'
import type { ParsedStack, TestError } from '../model/error.js'
import type { Comparator, PixelmatchOptions } from '../model/screenshot.js'
import type { Handle } from './handle.js'
import type { Absence } from './provider-absence.js'
import type { ApiConfig } from './ui-types.js'

/** The providers that come with Tutti. */
export type BrowserBuiltinProvider = 'playwright' | 'webdriverio' | 'preview'

/** Why a provider is closed. */
export interface BrowserProviderCloseOptions {
  /** Set if the project may need a browser again, so that a provider may keep its process. */
  keepWarm?: boolean
}

/** What drives a browser. */
export interface BrowserProvider {
  /** The provider's name. */
  name: string
  /** Whether several pages can run files at once. */
  supportsParallelism: boolean
  /** What commands get besides the common context. */
  getCommandsContext: (sessionId: string) => Record<string, unknown>
  /** Opens a page for a session. */
  openPage: (sessionId: string, url: string, options: { parallel: boolean }) => Promise<void>
  /** Closes the browser. */
  close: (options?: BrowserProviderCloseOptions) => Awaitable<void>
}

/** What `playwright()` and its kind return. */
export interface ProviderChoice<Options extends object = object> {
  /** The provider's name. */
  name: string
  /** The browsers that it can drive. */
  supportedBrowser?: readonly string[]
  /** What the user gave it. */
  options: Options
  /** Called once for each project, before its provider is made, to start on the browser. Nothing waits for it. */
  prewarm?: (context: { config: Handle; vitest: Handle }) => void
  /** Makes the provider for a project. */
  providerFactory: (project: Handle) => BrowserProvider
}

/** The first argument of a command. */
export interface CommandContext {
  /** The test file that called. */
  testPath: string | undefined
  /** What drives its browser. */
  provider: BrowserProvider
  /** Its project. */
  project: Handle
  /** Its page. */
  sessionId: string
  /** Adds a named entry to the trace of the test that called. */
  mark: (name: string, options?: MarkOptions) => Promise<void>
  /** Calls another command. */
  triggerCommand: (name: string, ...args: any[]) => any
}

/** A function that tests in a browser can call in the host. */
export type Command = (context: Handle, ...payload: any) => unknown

/** A script that is added to a page. */
export interface BrowserScript {
  /** A file name, which decides how `content` is transformed. */
  id?: string
  /** The code. */
  content?: string
  /** The path of the code. */
  src?: string
  /** Whether it loads without blocking. */
  async?: boolean
  /** The tag's `type`. The default is `module`. */
  type?: string
}

/** Gives the path of a screenshot from what is known about it. */
export type ScreenshotPathRule<Project = Handle> = (
  data: Record<
    | 'arg'
    | 'ext'
    | 'browserName'
    | 'screenshotDirectory'
    | 'root'
    | 'testFileDirectory'
    | 'testFileName'
    | 'testName'
    | 'attachmentsDir',
    string
  > & { platform: NodeJS.Platform; project: Project },
) => string

/** Augment this interface to type the options of a comparator, by its name. */
export interface ToMatchScreenshotComparators {
  /** Counts the pixels whose colours differ. */
  pixelmatch: PixelmatchOptions
}

/** The defaults of `toMatchScreenshot`. */
export interface ScreenshotDefaults<Project = Handle> {
  /** The comparator to use. */
  comparatorName?: keyof ToMatchScreenshotComparators | (string & {})
  /** Its options. */
  comparatorOptions?: PixelmatchOptions & Record<string, any>
  /** Comparators of your own, by name. */
  comparators?: Record<string, Comparator<any>>
  /** How the picture is taken. */
  screenshotOptions?: Record<string, any>
  /** Milliseconds to wait for a stable picture. */
  timeout?: number
  /** With `false`, the first of several elements is taken. */
  strict?: boolean
  /** The folder of references beside each test file. The default is `__screenshots__`. */
  screenshotDirectory?: string
  /** Gives the path of a reference. */
  resolveScreenshotPath?: ScreenshotPathRule<Project>
  /** Gives the path of a picture that shows a difference. */
  resolveDiffPath?: ScreenshotPathRule<Project>
}

/** When a Playwright trace is recorded and kept. */
export type BrowserTraceViewMode = 'on' | 'off' | 'on-first-retry' | 'on-all-retries' | 'retain-on-failure'

/** How Playwright traces are recorded. */
export interface BrowserTraceOptions {
  /** When they are recorded and kept. */
  mode: BrowserTraceViewMode
  /** Their folder. */
  tracesDir?: string
  /** Whether they hold screenshots. */
  screenshots?: boolean
  /** Whether they hold the DOM. */
  snapshots?: boolean
}

/** One browser to run the project in, and the options that differ there. */
export interface InstanceOptions extends Pick<
  BrowserOptions,
  'headless' | 'locators' | 'viewport' | 'testerHtmlPath' | 'screenshotDirectory' | 'screenshotFailures' | 'provider'
> {
  /** The browser, such as `chromium`. */
  browser: string
  /** Modules that run after those of its project. */
  setupFiles?: string | string[]
  /** Global setup beside that of its project. */
  globalSetup?: string | string[]
  /** The name of the project that it makes. */
  name?: string
  /**
   * How Playwright starts the browser.
   * @deprecated Use `playwright({ launchOptions })`.
   */
  launch?: Record<string, any>
  /**
   * The options of Playwright's context.
   * @deprecated Use `playwright({ contextOptions })`.
   */
  context?: Record<string, any>
  /**
   * How Playwright connects to a remote browser.
   * @deprecated Use `playwright({ connectOptions })`.
   */
  connect?: Record<string, any>
  /**
   * The capabilities that WebdriverIO asks for.
   * @deprecated Use `webdriverio({ capabilities })`.
   */
  capabilities?: Record<string, any>
}

/** Tests that run in a browser. */
export interface BrowserOptions {
  /** Runs the project's files in a browser. */
  enabled?: boolean
  /**
   * The one browser to run in.
   * @deprecated Use `instances`.
   */
  name?: string
  /** The browsers to run in. Each makes a project. */
  instances?: InstanceOptions[]
  /** What drives the browser. */
  provider?: ProviderChoice | BrowserBuiltinProvider
  /**
   * Settings for the provider.
   * @deprecated Pass these to the provider.
   */
  providerOptions?: Record<string, any>
  /** Hides the browser's window. It is on in CI. */
  headless?: boolean
  /** Where the page is served, in dialect 4. In dialect 5, `api` says that. */
  api?: ApiConfig | number
  /** Gives each file a new frame. */
  isolate?: boolean
  /** Runs files in several pages at once. */
  fileParallelism?: boolean
  /** Shows the results beside the test's frame. */
  ui?: boolean
  /** Where that panel is. */
  detailsPanelPosition?: 'right' | 'bottom'
  /** The size of the test's frame, in pixels. */
  viewport?: { width: number; height: number }
  /** The attribute that `getByTestId` reads, whether text must match exactly, and what a failed lookup prints. */
  locators?: { testIdAttribute?: string; exact?: boolean; errorFormat?: 'all' | 'aria' | 'html' }
  /** Records the steps and the DOM of tests, for the results page. `true` is `on`. */
  traceView?: boolean | BrowserTraceViewRecordingMode | BrowserTraceViewOptions
  /** Gives packages source maps in a page that is visible or inspected. */
  dependencySourcemaps?: boolean
  /** Not needed: mocks work in every browser, without an import map or interception. */
  importMapMocks?: boolean
  /** Records Playwright traces. */
  trace?: BrowserTraceViewMode | BrowserTraceOptions
  /** The folder of screenshots. */
  screenshotDirectory?: string
  /** Takes a screenshot when a test fails. */
  screenshotFailures?: boolean
  /** The HTML page that tests run in. */
  testerHtmlPath?: string
  /** Scripts for the page that holds the frames. */
  orchestratorScripts?: BrowserScript[]
  /** Functions that tests can call in the host, by name. */
  commands?: Record<string, Command>
  /** Milliseconds that a page may take to connect. */
  connectTimeout?: number
  /** The defaults of browser matchers. */
  expect?: { toMatchScreenshot?: ScreenshotDefaults }
  /** Reports the page's uncaught errors. */
  trackUnhandledErrors?: boolean
}

/** The browser options that always have a value. */
type BrowserDefaults =
  | 'enabled'
  | 'headless'
  | 'isolate'
  | 'fileParallelism'
  | 'ui'
  | 'viewport'
  | 'screenshotFailures'
  | 'dependencySourcemaps'

/** The browser options with their defaults. */
export type BrowserSettings<Options extends BrowserOptions = BrowserOptions> = Omit<
  Options,
  'api' | 'trace' | 'traceView'
> &
  Required<Pick<BrowserOptions, BrowserDefaults>> & {
    name: string
    api: ApiConfig
    /** Whether `browser.api` was given in a dialect that does not read it. */
    hasUnusedApi?: boolean
    locators: Required<NonNullable<BrowserOptions['locators']>>
    traceView: Required<BrowserTraceViewOptions>
    trace: BrowserTraceOptions
  }

/** The browser side of a project. */
export interface OpenBrowser {
  /** The server that pages load from. */
  vite: ViteDevServer
  /** What drives the browser. After `closeBrowserProvider` there is none, until it is needed again. */
  provider: BrowserProvider | Absence
  /** Makes the provider, unless there is one. */
  initBrowserProvider: (project?: Handle) => Promise<void>
  /** Closes the pages and the provider, and keeps the server. */
  closeBrowserProvider: (options?: BrowserProviderCloseOptions) => Promise<void>
  /** Holds the commands that tests can call. One that is added reaches the next run. */
  parent: { commands: Record<string, Command> }
  /** Gives the frames of a page's stack trace, at their original positions. */
  parseStacktrace: (stack: string) => ParsedStack[]
  /** The same for an error. */
  parseErrorStacktrace: (error: TestError) => ParsedStack[]
  /** Closes the browser and the server. */
  close: () => Promise<void>
}
