import { asLocator, Ivya } from 'ivya'
import { generateAriaTree, renderAriaTree } from 'ivya/aria'
import { currentPage } from '../current-page.js'
import { prettyDOM } from '../pretty-dom.js'

export type Found = HTMLElement | SVGElement

const MOST_LISTED = 10
const ENGINES: Record<string, 'firefox' | 'webkit' | undefined> = {
  firefox: 'firefox',
  webkit: 'webkit',
  safari: 'webkit',
}

function engine(): Ivya {
  const { name, locators } = currentPage().setup.config.browser
  return Ivya.create({
    browser: ENGINES[name] ?? 'chromium',
    testIdAttribute: locators.testIdAttribute,
    exact: locators.exact,
  })
}

/** Also for an element of another frame, which `instanceof` does not know. */
export function isElement(value: unknown): value is Found {
  return typeof value === 'object' && value !== null && (value as Node).nodeType === Node.ELEMENT_NODE
}

export function describeElement(element: Element): string {
  return engine().previewNode(element)
}

function describeContainer(container: Element): string {
  const { errorFormat } = currentPage().setup.config.browser.locators
  if (errorFormat === 'html') return prettyDOM(container)
  const aria = `ARIA tree:\n${renderAriaTree(generateAriaTree(container))}`
  return errorFormat === 'aria' ? aria : `${aria}\n\nHTML:\n${prettyDOM(container)}`
}

export function elementNotFound(sought: string | { selector: string }, container: Element = document.body): Error {
  const locator = asLocator('javascript', typeof sought === 'string' ? sought : sought.selector)
  const error = new Error(`Cannot find element with locator: ${locator}\n\n${describeContainer(container)}`)
  return Object.assign(error, { name: 'VitestBrowserElementError' })
}

/** A selector, in Playwright's syntax, and where it starts. It is looked up anew at each use. */
export class Target {
  constructor(
    private readonly steps: string,
    private readonly root?: Element,
  ) {}

  /**
   * The selector from the document. One for a given element is only worked out when it is asked for, since that is
   * slow.
   */
  get selector(): string {
    return [this.root && engine().generateSelectorSimple(this.root), this.steps].filter(Boolean).join(' >> ')
  }

  /** For use within other elements, where the element that it was asked of has no part. */
  get relativeSelector(): string {
    return this.steps || this.selector
  }

  get description(): string {
    return asLocator('javascript', this.selector)
  }

  /** For a trace, where the exact form matters less than speed. */
  get label(): string {
    return this.steps ? asLocator('javascript', this.steps) : describeElement(this.root!)
  }

  followedBy(step: string): Target {
    return new Target(this.steps ? `${this.steps} >> ${step}` : step, this.root)
  }

  /** `and` and `or` compare what two selectors find from the document. */
  combine(operator: 'and' | 'or', other: Target): Target {
    return new Target(`${this.selector} >> internal:${operator}=${JSON.stringify(other.selector)}`)
  }

  all(): Found[] {
    if (!this.steps) return this.root!.isConnected ? [this.root as Found] : []
    return engine().querySelectorAll(
      engine().parseSelector(this.steps),
      this.root ?? document.documentElement,
    ) as Found[]
  }

  /** The one element, if there is any. Several are an error, unless `strict` is off. */
  find(strict = true): Found | null {
    const found = this.all()
    if (found.length < 2 || !strict) return found[0] ?? null
    const listed = found
      .slice(0, MOST_LISTED)
      .map(
        (element, index) =>
          `\n    ${index + 1}) ${describeElement(element)} aka ${new Target('', element).description}`,
      )
    throw new Error(
      `strict mode violation: ${this.description} resolved to ${found.length} ` +
        `elements:${listed.join('')}${found.length > MOST_LISTED ? '\n    ...' : ''}\n`,
    )
  }

  /** The one element. None and several are errors. */
  element(): Found {
    const element = this.find()
    if (!element) throw this.notFound()
    return element
  }

  notFound(): Error {
    return elementNotFound(this.relativeSelector, this.steps ? this.root : undefined)
  }
}

/** The target of an element or a locator. */
export function targetOf(subject: unknown): Target {
  if (isElement(subject)) return new Target('', subject)
  if (isLocator(subject)) return subject.target
  throw new TypeError(`Expected an element or a locator, but got ${subject === null ? 'null' : typeof subject}.`)
}

export function isLocator(subject: unknown): subject is { target: Target } {
  return (subject as { target?: unknown } | null | undefined)?.target instanceof Target
}
