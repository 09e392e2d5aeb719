import {
  getByAltTextSelector,
  getByLabelSelector,
  getByPlaceholderSelector,
  getByRoleSelector,
  getByTestIdSelector,
  getByTextSelector,
  getByTitleSelector,
} from 'ivya'
import { userCall } from '../awaited.js'
import { currentPage } from '../current-page.js'
import { actions } from '../input/user-event.js'
import { takeScreenshot } from '../screenshots/take.js'
import { mark } from '../tracing.js'
import type {
  LocatorByRoleOptions,
  LocatorOptions,
  LocatorSelectors,
  SelectorOptions,
  SerializedLocator,
} from '../types/locator.js'
import type { MarkOptions } from '../types/page.js'
import type { ScreenshotOptions } from '../types/screenshot.js'
import { type Found, isLocator, Target, targetOf } from './engine.js'
import { waitFor } from './wait.js'

type Text = string | RegExp
type Extension = (...args: never[]) => unknown

const queryNames = new Set([
  'getByRole',
  'getByLabelText',
  'getByAltText',
  'getByPlaceholder',
  'getByText',
  'getByTitle',
  'getByTestId',
])

function withDefaults<Options extends LocatorOptions>(options: Options | undefined): Options {
  return { ...options, exact: options?.exact ?? currentPage().setup.config.browser.locators.exact } as Options
}

function filtersOf({ hasText, hasNotText, has, hasNot }: LocatorOptions = {}): string[] {
  const text = (wanted: Text): string => getByTextSelector(wanted, { exact: false }).replace('internal:text=', '')
  return [
    hasText && `internal:has-text=${text(hasText)}`,
    hasNotText && `internal:has-not-text=${text(hasNotText)}`,
    has && `internal:has=${JSON.stringify(targetOf(has).relativeSelector)}`,
    hasNot && `internal:has-not=${JSON.stringify(targetOf(hasNot).relativeSelector)}`,
  ].filter(step => typeof step === 'string' && step !== '') as string[]
}

function within(scope: object, selector: string, options?: LocatorOptions): PageLocator {
  const steps = [selector, ...filtersOf(options)].join(' >> ')
  return new PageLocator(isLocator(scope) ? scope.target.followedBy(steps) : new Target(steps))
}

/** The queries that the page and every locator have. */
export class Queries {
  getByRole(role: string, options?: LocatorByRoleOptions): PageLocator {
    return within(this, getByRoleSelector(role, withDefaults(options)), options)
  }
  getByLabelText(text: Text, options?: LocatorOptions): PageLocator {
    return within(this, getByLabelSelector(text, withDefaults(options)), options)
  }
  getByAltText(text: Text, options?: LocatorOptions): PageLocator {
    return within(this, getByAltTextSelector(text, withDefaults(options)), options)
  }
  getByPlaceholder(text: Text, options?: LocatorOptions): PageLocator {
    return within(this, getByPlaceholderSelector(text, withDefaults(options)), options)
  }
  getByText(text: Text, options?: LocatorOptions): PageLocator {
    return within(this, getByTextSelector(text, withDefaults(options)), options)
  }
  getByTitle(text: Text, options?: LocatorOptions): PageLocator {
    return within(this, getByTitleSelector(text, withDefaults(options)), options)
  }
  getByTestId(id: Text): PageLocator {
    return within(this, getByTestIdSelector(currentPage().setup.config.browser.locators.testIdAttribute, id))
  }
}

/** A `Locator`. Its actions are those of `userEvent`, and are added below. */
export class PageLocator extends Queries {
  declare readonly target: Target

  constructor(target: Target) {
    super()
    Object.defineProperty(this, 'target', { value: target })
  }

  get selector(): string {
    return this.target.selector
  }
  get length(): number {
    return this.target.all().length
  }

  elements(): Found[] {
    return this.target.all()
  }
  query(): Found | null {
    return this.target.find()
  }
  element(): Found {
    return this.target.element()
  }

  findElement(options: SelectorOptions = {}): Promise<Found> {
    return userCall('locator.findElement', () =>
      waitFor('locator.findElement', this.target, options, element => element),
    )
  }

  all(): PageLocator[] {
    return this.elements().map(locatorOf)
  }
  nth(index: number): PageLocator {
    return within(this, `nth=${index}`)
  }
  first(): PageLocator {
    return this.nth(0)
  }
  last(): PageLocator {
    return this.nth(-1)
  }
  and(other: PageLocator): PageLocator {
    return new PageLocator(this.target.combine('and', targetOf(other)))
  }
  or(other: PageLocator): PageLocator {
    return new PageLocator(this.target.combine('or', targetOf(other)))
  }

  filter(options: LocatorOptions): PageLocator {
    const steps = filtersOf(options)
    if (steps.length === 0)
      throw new TypeError('locator.filter() needs one of the options has, hasNot, hasText and hasNotText.')
    return within(this, steps.join(' >> '))
  }

  screenshot(options: ScreenshotOptions = {}): Promise<unknown> {
    return userCall('locator.screenshot', () => takeScreenshot({ ...options, element: this as never }))
  }

  mark(name: string, options?: MarkOptions): Promise<void> {
    return mark(name, options, this.target)
  }
  override toString(): string {
    return this.selector
  }
  asLocator(): string {
    return this.target.description
  }
  serialize(): SerializedLocator {
    return { selector: this.selector, locator: this.asLocator() }
  }
  /** This is what a command gets. */
  toJSON(): SerializedLocator | string {
    return currentPage().setup.config.dialect.sendsLocatorsAsObjects ? this.serialize() : this.selector
  }
}

for (const [name, action] of Object.entries(actions)) {
  Object.defineProperty(PageLocator.prototype, name === 'dragAndDrop' ? 'dropTo' : name, {
    configurable: true,
    writable: true,
    value(this: PageLocator, ...args: unknown[]) {
      return Reflect.apply(action, undefined, [this, ...args])
    },
  })
}

export function locatorOf(subject: unknown): PageLocator {
  return new PageLocator(targetOf(subject))
}

/** The queries within an element, as separate functions. */
export function boundQueries(element: Element): LocatorSelectors {
  const locator = locatorOf(element)
  return Object.fromEntries(
    [...queryNames].map(name => [name, Reflect.get(locator, name).bind(locator)]),
  ) as LocatorSelectors
}

/** A method that returns a selector gives a locator for it, within whatever it was called on. */
export function extendLocators(methods: Record<string, Extension | undefined>, page: Queries): void {
  for (const [name, method] of Object.entries(methods)) {
    function extension(this: Queries, ...args: never[]): unknown {
      const result = method!.apply(this, args)
      return typeof result === 'string' ? within(this, result) : result
    }
    queryNames.add(name)
    Reflect.set(PageLocator.prototype, name, extension)
    Reflect.set(page, name, extension.bind(page))
  }
}
