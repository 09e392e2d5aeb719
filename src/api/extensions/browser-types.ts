import type {
  BrowserProvider,
  CommandContext,
  OpenBrowser,
  ProviderChoice,
  ScreenshotDefaults,
  ScreenshotPathRule,
} from '../../config/browser-types.js'
import type { Awaitable } from '../../model/basic-types.js'
import type { ResolvedConfig } from '../options.js'
import type { TestProject } from '../test-project.js'
import type { Vitest } from '../vitest.js'

/** What `playwright()` and its kind return. */
export interface BrowserProviderOption<Options extends object = object> extends ProviderChoice<Options> {
  /** Called once for each project, before its provider is made, to start on the browser. Nothing waits for it. */
  prewarm?: (context: { config: ResolvedConfig; vitest: Vitest }) => void
  /** Makes the provider for a project. */
  providerFactory: (project: TestProject) => BrowserProvider
}

/** The first argument of a command. */
export interface BrowserCommandContext extends CommandContext {
  /** The project of the test file that called. */
  project: TestProject
}

/** A function that tests in a browser can call in the host. */
export interface BrowserCommand<Payload extends unknown[] = [], ReturnValue = any> {
  /** Runs in the host, with the arguments that the test gave. */
  (context: BrowserCommandContext, ...payload: Payload): Awaitable<ReturnValue>
}

/** Gives the path of a screenshot from what is known about it. */
export type ToMatchScreenshotResolvePath = ScreenshotPathRule<TestProject>

/** The defaults of `toMatchScreenshot`. */
export interface ToMatchScreenshotOptions extends ScreenshotDefaults<TestProject> {}

/** The browser side of a project. */
export interface ProjectBrowser extends OpenBrowser {
  /** Holds the commands that tests can call. One that is added reaches the next run. */
  parent: { commands: Record<string, BrowserCommand<any>> }
}
