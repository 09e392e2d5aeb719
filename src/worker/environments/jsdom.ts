import type * as Jsdom from 'jsdom'
import { type Environment, VITE_ENVIRONMENTS } from '../../model/environment.js'
import { bridgeBodies } from './jsdom-bodies.js'
import { acceptGlobalAsView, acceptNodeSignals, reportUncaughtErrors, shareBinaryClasses } from './jsdom-bridges.js'
import { packageLoader } from './load-package.js'
import { adoptWindow } from './populate-global.js'

interface Options extends Omit<Jsdom.ConstructorOptions, 'cookieJar'> {
  html?: string
  userAgent?: string
  console?: boolean
  cookieJar?: boolean
}

/** The parts of jsdom that differ between its versions. */
interface Library extends Pick<typeof Jsdom, 'JSDOM' | 'CookieJar'> {
  ResourceLoader?: new (options: object) => unknown
  VirtualConsole: new () => Partial<Record<'forwardTo' | 'sendTo', (console: Console) => unknown>>
}

/** jsdom takes the user agent as part of how it loads resources, so one that is given also makes them usable. */
function resourcesFor(
  { ResourceLoader }: Library,
  resources: Options['resources'],
  userAgent: string | undefined,
): unknown {
  if (!userAgent || typeof resources === 'object') return resources
  return ResourceLoader ? new ResourceLoader({ userAgent }) : { userAgent }
}

function createDom(library: Library, options: Options): Jsdom.JSDOM {
  const { html = '<!DOCTYPE html>', userAgent, console: isForwarded, cookieJar, resources, ...rest } = options
  const { JSDOM, CookieJar, VirtualConsole } = library
  const virtualConsole = isForwarded ? new VirtualConsole() : undefined
  const forward = virtualConsole?.forwardTo ?? virtualConsole?.sendTo
  forward?.call(virtualConsole, console)
  return new JSDOM(html, {
    url: 'http://localhost:3000',
    pretendToBeVisual: true,
    runScripts: 'dangerously',
    resources: resourcesFor(library, resources, userAgent),
    cookieJar: cookieJar ? new CookieJar() : undefined,
    virtualConsole,
    ...rest,
  } as Jsdom.ConstructorOptions)
}

export const jsdom: Environment = {
  name: 'jsdom',
  viteEnvironment: VITE_ENVIRONMENTS.jsdom,
  async setup(global: object, options: { jsdom?: Options }) {
    const dom = createDom((await packageLoader().load('jsdom')) as Library, options.jsdom ?? {})
    const { window } = dom
    acceptNodeSignals(window)
    acceptGlobalAsView(window, global)
    shareBinaryClasses(window)
    const stopReporting = reportUncaughtErrors(window)
    const instance = { value: dom, writable: true, enumerable: true, configurable: true }
    const restore = adoptWindow(global, window, {}, { ...bridgeBodies(window), jsdom: instance })
    return {
      teardown() {
        stopReporting()
        try {
          window.close()
        } finally {
          restore()
        }
      },
    }
  },
}
