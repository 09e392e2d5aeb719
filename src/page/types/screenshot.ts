import type { PixelmatchOptions } from '../../model/screenshot.js'
import type { Locator, SelectorOptions } from './locator.js'

/** How a picture is taken, and what becomes of it. */
export interface ScreenshotOptions extends SelectorOptions {
  /** What to capture. The default is the body. */
  element?: Element | Locator
  /** The file, from the test file's folder. By default it is named after the test. */
  path?: string
  /** Gives the content as well as the path. */
  base64?: boolean
  /** With `false`, only the content is given, and no file is written. */
  save?: boolean
  /**
   * `disabled` shows animations at their end, and endless ones at their start. It is the default of
   * `toMatchScreenshot`.
   */
  animations?: 'disabled' | 'allow'
  /** Whether the text cursor is hidden, as it is by default. */
  caret?: 'hide' | 'initial'
  /** Without an element: the part of the page to capture. */
  clip?: { x: number; y: number; width: number; height: number }
  /** Without an element: captures all that can be scrolled to. */
  fullPage?: boolean
  /** Elements to cover with a box. */
  mask?: readonly (Element | Locator)[] | undefined
  /** The colour of those boxes. The default is magenta. */
  maskColor?: string
  /** CSS that applies during the capture. */
  style?: string
  /** Leaves the page's default background transparent. */
  omitBackground?: boolean
  /** Whether an image pixel is a CSS pixel or, by default, a device pixel. */
  scale?: 'css' | 'device'
  /** The format. By default it follows the path. */
  type?: 'png' | 'jpeg'
  /** The quality of a JPEG, from 0 to 100. */
  quality?: number
}

/** Options of `locator.screenshot`. */
export interface LocatorScreenshotOptions extends Omit<ScreenshotOptions, 'element'> {}

/** The options of each comparator, by its name. Augment this interface to type your own. */
export interface ScreenshotComparatorRegistry {
  /** Counts the pixels whose colours differ. */
  pixelmatch: PixelmatchOptions
}

/** The comparators that are not built in. */
export type NonStandardScreenshotComparators = Omit<ScreenshotComparatorRegistry, 'pixelmatch'>

/** Options of `toMatchScreenshot`. They are merged over those of the config. */
export interface ScreenshotMatcherOptions<
  ComparatorName extends keyof ScreenshotComparatorRegistry = keyof ScreenshotComparatorRegistry,
> {
  /** The comparator. The default is `pixelmatch`. */
  comparatorName?: ComparatorName
  /** Its options. */
  comparatorOptions?: ScreenshotComparatorRegistry[ComparatorName]
  /** How the picture is taken. */
  screenshotOptions?: Omit<
    ScreenshotOptions,
    'element' | 'base64' | 'path' | 'save' | 'type' | 'quality' | 'strict' | 'timeout'
  >
  /** Milliseconds to wait for the scene to rest; 0 means no limit. The default is 5000. */
  timeout?: number
  /** With `false`, the first of several elements is taken. */
  strict?: boolean
}
