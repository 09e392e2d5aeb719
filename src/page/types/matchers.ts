import type { AssertionOf } from '../../expect/types/assertion.js'
import type {} from '../../expect/types/expect.js'
import type { ARIARole, Locator } from './locator.js'
import type { BrowserPage } from './page.js'
import type { ScreenshotComparatorRegistry, ScreenshotMatcherOptions } from './screenshot.js'
import type { WholeText } from './whole-text.js'

/** Matchers for an element or a locator. `Asymmetric` is what may stand for a text. */
export interface TestingLibraryMatchers<Asymmetric, Result> {
  /** It is connected to a document. */
  toBeInTheDocument(): Result
  /** The viewport shows some of it, or at least this share. */
  toBeInViewport(options?: { ratio?: number }): Result
  /** It has a size, and is not hidden. */
  toBeVisible(): Result
  /** It has no content but comments. */
  toBeEmptyDOMElement(): Result
  /** It is disabled, natively or by ARIA. */
  toBeDisabled(): Result
  /** It is not. */
  toBeEnabled(): Result
  /** It fails its validation, or has `aria-invalid`. */
  toBeInvalid(): Result
  /** It does not. */
  toBeValid(): Result
  /** It is a required field. */
  toBeRequired(): Result
  /** It is a checked box, radio button or switch. */
  toBeChecked(): Result
  /** It is a box in the mixed state. */
  toBePartiallyChecked(): Result
  /** It is or holds the other element. */
  toContainElement(element: HTMLElement | SVGElement | Locator | null): Result
  /** Its markup holds this. */
  toContainHTML(html: string): Result
  /** It has the attribute, with this value if one is given. */
  toHaveAttribute(name: string, value?: unknown): Result
  /** It has these classes. */
  toHaveClass(...classNames: (string | RegExp)[] | [...string[], { exact: boolean }]): Result
  /** A field shows this. */
  toHaveDisplayValue(value: string | number | RegExp | (string | number | RegExp)[]): Result
  /** It has the focus. */
  toHaveFocus(): Result
  /** The fields of a form have these values, by name. */
  toHaveFormValues(values: Record<string, unknown>): Result
  /** Its computed style has these declarations. */
  toHaveStyle(css: string | Partial<CSSStyleDeclaration>): Result
  /** In dialect 5, its whole text is this, or is not empty. In dialect 4, its text holds this. */
  toHaveTextContent(text?: WholeText, options?: { normalizeWhitespace: boolean }): Result
  /** Its text holds this, or matches this pattern. */
  toMatchTextContent(text: string | number | RegExp, options?: { normalizeWhitespace: boolean }): Result
  /** A field has this value, or any. */
  toHaveValue(value?: string | string[] | number | null): Result
  /** It has this accessible name, or any. */
  toHaveAccessibleName(text?: string | RegExp | Asymmetric): Result
  /** It has this accessible description, or any. */
  toHaveAccessibleDescription(text?: string | RegExp | Asymmetric): Result
  /** It is invalid, with this error message, or any. */
  toHaveAccessibleErrorMessage(text?: string | RegExp | Asymmetric): Result
  /** It has this role. */
  toHaveRole(role: ARIARole | (string & {})): Result
  /** This text, or any, is selected in it. */
  toHaveSelection(text?: string): Result
  /** It looks like the reference that is named after the test. */
  toMatchScreenshot<Name extends keyof ScreenshotComparatorRegistry>(
    options?: ScreenshotMatcherOptions<Name>,
  ): Promise<Result>
  /** It looks like the reference of this name. */
  toMatchScreenshot<Name extends keyof ScreenshotComparatorRegistry>(
    name?: string,
    options?: ScreenshotMatcherOptions<Name>,
  ): Promise<Result>
  /** Its accessibility tree matches the stored one. */
  toMatchAriaSnapshot(): void
  /** Its accessibility tree matches this one. */
  toMatchAriaInlineSnapshot(snapshot?: string): void
}

/** An assertion whose matchers must be awaited. */
type Retried<Chain> = {
  [Word in keyof Chain]: Word extends 'toMatchScreenshot'
    ? Chain[Word]
    : Word extends 'not'
      ? Retried<Chain>
      : Chain[Word] extends (...args: infer Args) => infer Result
        ? (...args: Args) => Promise<Result>
        : Chain[Word]
}

declare module '../../expect/types/value-assertion.js' {
  interface PageAssertion<R> extends TestingLibraryMatchers<void, R> {}
}

declare module '../../expect/types/expect.js' {
  interface AsymmetricMatchersContaining extends TestingLibraryMatchers<void, void> {}

  interface ExpectStatic {
    /** In a browser: repeats an assertion on an element or a locator until it holds. It must be awaited. */
    element: (
      element: HTMLElement | SVGElement | Locator | BrowserPage | null,
      options?: ExpectPollOptions,
    ) => Retried<AssertionOf<HTMLElement | SVGElement | null>>
  }
}
