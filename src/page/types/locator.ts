import type { MarkOptions } from './page.js'
import type { LocatorScreenshotOptions } from './screenshot.js'
import type {
  UserEventClearOptions,
  UserEventClickOptions,
  UserEventDoubleClickOptions,
  UserEventDragAndDropOptions,
  UserEventFillOptions,
  UserEventHoverOptions,
  UserEventSelectOptions,
  UserEventTripleClickOptions,
  UserEventUploadOptions,
  UserEventWheelOptions,
} from './user-event.js'

/** A role of WAI-ARIA. */
export type ARIARole =
  | 'alert'
  | 'alertdialog'
  | 'application'
  | 'article'
  | 'banner'
  | 'blockquote'
  | 'button'
  | 'caption'
  | 'cell'
  | 'checkbox'
  | 'code'
  | 'columnheader'
  | 'combobox'
  | 'complementary'
  | 'contentinfo'
  | 'definition'
  | 'deletion'
  | 'dialog'
  | 'directory'
  | 'document'
  | 'emphasis'
  | 'feed'
  | 'figure'
  | 'form'
  | 'generic'
  | 'grid'
  | 'gridcell'
  | 'group'
  | 'heading'
  | 'img'
  | 'insertion'
  | 'link'
  | 'list'
  | 'listbox'
  | 'listitem'
  | 'log'
  | 'main'
  | 'marquee'
  | 'math'
  | 'menu'
  | 'menubar'
  | 'menuitem'
  | 'menuitemcheckbox'
  | 'menuitemradio'
  | 'meter'
  | 'navigation'
  | 'none'
  | 'note'
  | 'option'
  | 'paragraph'
  | 'presentation'
  | 'progressbar'
  | 'radio'
  | 'radiogroup'
  | 'region'
  | 'row'
  | 'rowgroup'
  | 'rowheader'
  | 'scrollbar'
  | 'search'
  | 'searchbox'
  | 'separator'
  | 'slider'
  | 'spinbutton'
  | 'status'
  | 'strong'
  | 'subscript'
  | 'superscript'
  | 'switch'
  | 'tab'
  | 'table'
  | 'tablist'
  | 'tabpanel'
  | 'term'
  | 'textbox'
  | 'time'
  | 'timer'
  | 'toolbar'
  | 'tooltip'
  | 'tree'
  | 'treegrid'
  | 'treeitem'

/** How long to wait for an element, and whether there must be only one. */
export interface SelectorOptions {
  /** In milliseconds; 0 means no limit. By default it is the rest of the test's time. */
  timeout?: number
  /** With `false`, the first of several elements is taken. */
  strict?: boolean
}

/** A locator as plain data. */
export interface SerializedLocator {
  /** The selector, in Playwright's syntax. */
  selector: string
  /** The calls that make it, such as `getByRole('button')`. */
  locator: string
}

/** Narrows a query. */
export interface LocatorOptions extends LocatorFilterOptions {
  /** Matches the whole text, in its case. The default is `browser.locators.exact`. */
  exact?: boolean
}

/** The conditions of `filter`. */
export interface LocatorFilterOptions {
  /** Keeps the elements that hold this text. */
  hasText?: string | RegExp
  /** Drops them. */
  hasNotText?: string | RegExp
  /** Keeps the elements within which this locator finds something. */
  has?: Locator
  /** Drops them. */
  hasNot?: Locator
}

/** Narrows a query by role. */
export interface LocatorByRoleOptions extends LocatorOptions {
  /** The accessible name. */
  name?: string | RegExp
  /** Whether it is checked. */
  checked?: boolean
  /** Whether it is disabled. */
  disabled?: boolean
  /** Whether it is expanded. */
  expanded?: boolean
  /** Whether it is pressed. */
  pressed?: boolean
  /** Whether it is selected. */
  selected?: boolean
  /** The level of a heading or a tree item. */
  level?: number
  /** Finds what assistive technology cannot see, too. */
  includeHidden?: boolean
}

/** The ways to find elements. Augment this interface to type those that `locators.extend` adds. */
export interface LocatorSelectors {
  /** By ARIA role, explicit or implicit. */
  getByRole: (role: ARIARole | (string & {}), options?: LocatorByRoleOptions) => Locator
  /** By the text of a label, `aria-label` or `aria-labelledby`. */
  getByLabelText: (text: string | RegExp, options?: LocatorOptions) => Locator
  /** By the `alt` attribute. */
  getByAltText: (text: string | RegExp, options?: LocatorOptions) => Locator
  /** By the `placeholder` attribute. */
  getByPlaceholder: (text: string | RegExp, options?: LocatorOptions) => Locator
  /** The smallest elements that hold the text. */
  getByText: (text: string | RegExp, options?: LocatorOptions) => Locator
  /** By the `title` attribute. */
  getByTitle: (text: string | RegExp, options?: LocatorOptions) => Locator
  /** By the attribute that `browser.locators.testIdAttribute` names. */
  getByTestId: (text: string | RegExp) => Locator
}

/** Finds elements in an iframe of the same origin. */
export interface FrameLocator extends LocatorSelectors {}

/** A description of elements, which is looked up anew at each use. */
export interface Locator extends LocatorSelectors {
  /** The selector, in Playwright's syntax. */
  readonly selector: string
  /** How many elements it finds now. */
  readonly length: number
  /** The calls that make it, such as `getByRole('button')`. */
  asLocator(): string
  /** The locator as plain data. */
  serialize(): SerializedLocator
  /** The same, which is what a command gets. In dialect 4, it gives the selector alone. */
  toJSON(): SerializedLocator
  /** Clicks the element. */
  click(options?: UserEventClickOptions): Promise<void>
  /** Clicks it twice. */
  dblClick(options?: UserEventDoubleClickOptions): Promise<void>
  /** Clicks it three times. */
  tripleClick(options?: UserEventTripleClickOptions): Promise<void>
  /** Turns the wheel over it. */
  wheel(options: UserEventWheelOptions): Promise<void>
  /** Moves the pointer onto it. */
  hover(options?: UserEventHoverOptions): Promise<void>
  /** Moves the pointer off it. */
  unhover(options?: UserEventHoverOptions): Promise<void>
  /** Replaces the text of a field. */
  fill(text: string, options?: UserEventFillOptions): Promise<void>
  /** Empties a field. */
  clear(options?: UserEventClearOptions): Promise<void>
  /** Drags it onto another element. */
  dropTo(target: Locator, options?: UserEventDragAndDropOptions): Promise<void>
  /** Chooses options of a `select`, by value, label or element. */
  selectOptions(
    values: HTMLElement | HTMLElement[] | Locator | Locator[] | string | string[],
    options?: UserEventSelectOptions,
  ): Promise<void>
  /** Gives files to a file input. A path starts from the project's root. */
  upload(files: File | File[] | string | string[], options?: UserEventUploadOptions): Promise<void>
  /** Saves a picture of it, and gives the path and the content. */
  screenshot(
    options: Omit<LocatorScreenshotOptions, 'base64'> & { base64: true },
  ): Promise<{ path: string; base64: string }>
  /** Saves a picture of it, and gives the path. */
  screenshot(options?: LocatorScreenshotOptions): Promise<string>
  /** Adds a named entry to the trace. */
  mark(name: string, options?: MarkOptions): Promise<void>
  /** The one element. It throws for none and for several. */
  element(): HTMLElement | SVGElement
  /** Every element. */
  elements(): (HTMLElement | SVGElement)[]
  /** The one element or `null`. It throws for several. */
  query(): HTMLElement | SVGElement | null
  /** Waits for the element. */
  findElement(options?: SelectorOptions): Promise<HTMLElement | SVGElement>
  /** A locator for each element. */
  all(): Locator[]
  /** The element at an index, from 0. A negative one counts from the end. */
  nth(index: number): Locator
  /** The first element. */
  first(): Locator
  /** The last element. */
  last(): Locator
  /** The elements that both locators find. */
  and(locator: Locator): Locator
  /** The elements that either finds. */
  or(locator: Locator): Locator
  /** The elements that pass these conditions. */
  filter(options: LocatorOptions): Locator
}
