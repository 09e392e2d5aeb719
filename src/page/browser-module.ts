import { generateAriaTree, matchAriaTree, parseAriaTemplate, renderAriaTemplate, renderAriaTree } from 'ivya/aria'
import { namespaceOf } from '../evaluator/namespace.js'
import type { Namespace } from '../model/basic-types.js'
import { TuttiError } from '../model/error.js'
import type { PageSetup } from '../model/page-protocol.js'
import { userCall } from './awaited.js'
import { currentPage, host, nextFrame } from './current-page.js'
import { devTools } from './dev-tools.js'
import { createUserEvent } from './input/user-event.js'
import { elementNotFound } from './locators/engine.js'
import { boundQueries, extendLocators, locatorOf, PageLocator, Queries } from './locators/locator.js'
import { configurePrettyDOM, debug, prettyDOM } from './pretty-dom.js'
import { takeScreenshot } from './screenshots/take.js'
import { mark } from './tracing.js'
import type { Locator } from './types/locator.js'
import type { BrowserLocators, BrowserUtils, MarkOptions } from './types/page.js'
import type { ScreenshotOptions } from './types/screenshot.js'

function runCommand(name: string, args: unknown[]): Promise<unknown> {
  currentPage().link.admitPointer()
  return host.command(name, args)
}

/** What `vitest/browser` exports as `page`. */
class Page extends Queries {
  viewport(width: number, height: number): Promise<void> {
    return userCall('page.viewport', async () => {
      if (![width, height].every(length => Number.isInteger(length) && length > 0)) {
        throw new TuttiError(
          'TUTTI_INVALID_ARGUMENT',
          `A viewport needs a width and a height in whole pixels, but got ${width} and ${height}.`,
        )
      }
      await currentPage().link.resizeFrame({ width, height })
      await nextFrame()
    })
  }

  screenshot(options: ScreenshotOptions = {}): Promise<unknown> {
    return userCall('page.screenshot', () => takeScreenshot(options))
  }

  mark(name: string, bodyOrOptions?: MarkOptions | (() => unknown), options?: MarkOptions): Promise<unknown> {
    return typeof bodyOrOptions === 'function'
      ? mark(name, options, undefined, bodyOrOptions)
      : mark(name, bodyOrOptions)
  }

  extend(methods: object): this {
    return Object.assign(this, methods)
  }

  elementLocator(element: Element): PageLocator {
    return locatorOf(element)
  }

  frameLocator(locator: Locator): Queries {
    return new PageLocator(locatorOf(locator).target.followedBy('internal:control=enter-frame'))
  }
}

/** Methods that work without their object, as after `const { getByRole } = page`. */
function createPage(): Page {
  const page = new Page()
  const names = [Page, Queries]
    .flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype))
    .filter(name => name !== 'constructor')
  return Object.assign(page, Object.fromEntries(names.map(name => [name, Reflect.get(page, name).bind(page)])))
}

/** The exports of `vitest/browser` and its earlier names. */
export function createBrowserModule({ commands: names, server, config }: PageSetup): Namespace {
  const page = createPage()
  const commands = Object.fromEntries(
    names.map(name => [name, (...args: unknown[]) => userCall(`commands.${name}`, () => runCommand(name, args))]),
  )
  const locators: BrowserLocators = {
    createElementLocators: boundQueries,
    extend: methods => extendLocators(methods, page),
  }
  const utils: BrowserUtils = {
    getElementLocatorSelectors: boundQueries,
    debug,
    prettyDOM,
    configurePrettyDOM,
    getElementError: elementNotFound,
    aria: { generateAriaTree, renderAriaTree, renderAriaTemplate, parseAriaTemplate, matchAriaTree },
  }
  return namespaceOf(
    Object.entries({
      ...utils,
      page,
      commands,
      locators,
      utils,
      server: { ...server, commands, config },
      userEvent: createUserEvent(),
      cdp: () => devTools,
    }),
  )
}
