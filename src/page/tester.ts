import type { Harness } from '../harness/platform.js'
import type { Namespace } from '../model/basic-types.js'
import { TuttiError } from '../model/error.js'
import type { CancelReason } from '../model/events.js'
import { type HarnessEntry, ownName } from '../model/names.js'
import { NODE_ENV_GLOBAL, type PageSetup } from '../model/page-protocol.js'
import { useColors } from '../text/colors.js'
import { mapFramesWith } from '../text/stack.js'
import { createBrowserModule } from './browser-module.js'
import { captureConsole } from './console.js'
import { adopt, setCurrentPage } from './current-page.js'
import { deliverDevToolsEvent } from './dev-tools.js'
import { disarmDialogs } from './dialogs.js'
import { TESTER, type Tester } from './frame-link.js'
import { installMatchers } from './matchers/install.js'
import { PageFileRun } from './page-file-run.js'
import { PageRegistry } from './page-registry.js'
import { shootSubject } from './screenshots/matcher.js'
import { StackMapper } from './stack-traces.js'
import { mark } from './tracing.js'

/** As Vite's client does, each entry becomes a global, with the objects that lead to it. */
function defineGlobals({ defines, nodeEnv }: PageSetup): void {
  Object.defineProperty(globalThis, NODE_ENV_GLOBAL, { value: nodeEnv, writable: true })
  for (const [path, code] of Object.entries(defines)) {
    if (path.startsWith('import.meta.') || path.endsWith('process.env.NODE_ENV')) continue
    const keys = path.split('.')
    const owner = keys.slice(0, -1).reduce((parent, key) => (parent[key] ??= {}) as Namespace, globalThis as Namespace)
    owner[keys.at(-1)!] = new Function(`return (${code})`)()
  }
}

/** A test that listens for such errors itself is taken to handle them. */
function watchUnhandled(report: (kind: string, thrown: unknown) => void): void {
  const userListeners = { error: new Set<unknown>(), unhandledrejection: new Set<unknown>() } as Record<
    string,
    Set<unknown> | undefined
  >
  addEventListener(
    'error',
    event => userListeners.error!.size > 0 || report('Error', event.error ?? new Error(event.message)),
  )
  addEventListener(
    'unhandledrejection',
    event => userListeners.unhandledrejection!.size > 0 || report('Unhandled Rejection', event.reason),
  )
  for (const [name, note] of [
    ['addEventListener', 'add'],
    ['removeEventListener', 'delete'],
  ] as const) {
    Object.defineProperty(globalThis, name, {
      configurable: true,
      writable: true,
      value(this: EventTarget | undefined, ...args: Parameters<EventTarget['addEventListener']>) {
        userListeners[args[0]]?.[note](args[1])
        EventTarget.prototype[name].apply(this ?? globalThis, args)
      },
    })
  }
}

/** Makes this window ready to run test files for the outer page. */
export function startTester(harness: Harness, entries: Record<HarnessEntry, object>): void {
  let parts: { registry: PageRegistry; stacks: StackMapper } | undefined
  let run: PageFileRun | undefined
  let cancelled: CancelReason | undefined

  function prepare(setup: PageSetup): NonNullable<typeof parts> {
    const { browser, disableConsoleIntercept, env } = setup.config
    Error.stackTraceLimit = 50
    useColors(setup.colors)
    defineGlobals(setup)
    disarmDialogs()
    installMatchers()
    if (!disableConsoleIntercept) captureConsole((type, text) => run?.log(type, text))
    if (browser.trackUnhandledErrors) watchUnhandled((kind, thrown) => run?.reportUnhandled(kind, thrown))
    // Libraries tell Browser Mode by this.
    Object.defineProperty(globalThis, '__vitest_browser__', { value: true, configurable: true })
    const browserModule = createBrowserModule(setup)
    const registry = new PageRegistry(
      specifier => {
        const { harness: entry, file } = ownName(specifier)!
        if (entry) return entries[entry] as Namespace
        if (file === 'browser') return browserModule
        throw new TuttiError('TUTTI_NODE_ONLY', `"${specifier}" runs in Node, and cannot be imported in a browser.`)
      },
      { ...env },
    )
    const stacks = new StackMapper(registry.definitions)
    mapFramesWith(line => stacks.line(line))
    return { registry, stacks }
  }

  const tester: Tester = {
    runFile(given, link) {
      const job = adopt(given)
      const page = { setup: job.setup, link, attempts: [] }
      setCurrentPage(page)
      parts ??= prepare(job.setup)
      run = new PageFileRun({ job, page, harness, ...parts })
      const finished = run.execute()
      if (cancelled) harness.cancel(cancelled)
      return finished
    },
    cancel(reason) {
      cancelled = reason
      if (run) harness.cancel(reason)
    },
    dispose: () => harness.dispose(),
    shoot: shootSubject,
    mark: (name, options) => mark(name, { stack: '', ...options }),
    cdpEvent: (event, payload) => deliverDevToolsEvent(event, adopt(payload)),
  }
  Object.defineProperty(globalThis, TESTER, { value: tester })
}
