import { getElementAccessibleDescription, getElementAccessibleErrorMessage, getElementAccessibleName } from 'ivya/utils'
import { stringify } from '../../text/print.js'
import { currentPage } from '../current-page.js'
import { comparison, type DomMatcher, elementOf, fits } from './verdict.js'

type ClassArgument = string | RegExp | { exact: boolean }

/** Without an argument, any text will do. */
function accessibleText(claim: string, read: (element: Element) => string): DomMatcher {
  return function (element, expected?: unknown) {
    const text = read(element)
    return comparison(
      expected === undefined ? text !== '' : fits(this, text, expected),
      `have accessible ${claim}`,
      expected ?? '(any)',
      text,
    )
  }
}

function parseCss(css: string | Record<string, unknown>): CSSStyleDeclaration {
  const { style } = document.createElement('div')
  if (typeof css === 'string') style.cssText = css
  else for (const [name, value] of Object.entries(css)) style.setProperty(cssName(name), String(value))
  return style
}

function cssName(name: string): string {
  return name.startsWith('--') ? name : name.replace(/[A-Z]/g, letter => `-${letter.toLowerCase()}`)
}

/** What these declarations compute to, such as `rgb(255, 0, 0)` for `red`. */
function computedForms(declared: CSSStyleDeclaration, names: string[]): string[] {
  const [hidden, sample] = [document.createElement('div'), document.createElement('div')]
  hidden.style.display = 'none'
  sample.style.cssText = `border-style: solid; outline-style: solid; ${declared.cssText}`
  document.documentElement.appendChild(hidden).append(sample)
  const forms = names.map(name => getComputedStyle(sample).getPropertyValue(name))
  hidden.remove()
  return forms
}

const toHaveStyle: DomMatcher = (element, css: string | Record<string, unknown>) => {
  const declared = parseCss(css)
  const written =
    typeof css === 'string'
      ? Array.from(css.matchAll(/(?:^|;)\s*([\w-]+)\s*:/g), match => match[1])
      : Object.keys(css).map(cssName)
  const [forms, actual] = [computedForms(declared, written), getComputedStyle(element)]
  const holds = (name: string, index: number): boolean => {
    const value = declared.getPropertyValue(name)
    // A declaration that the browser rejects matches nothing.
    if (value === '') return false
    return (
      actual.getPropertyValue(name) === forms[index] ||
      [actual, element.style].some(style => style.getPropertyValue(name) === value)
    )
  }
  const pass = written.length > 0 && written.every(holds)
  const list = (valueOf: (name: string, index: number) => string): string =>
    written.map((name, index) => `${name}: ${valueOf(name, index)};`).join('\n')
  return comparison(
    pass,
    'have style',
    list((name, index) => (declared.getPropertyValue(name) ? forms[index] : '(not valid CSS)')),
    list(name => actual.getPropertyValue(name)),
  )
}

const toHaveClass: DomMatcher = (element, ...args: ClassArgument[]) => {
  const last = args.at(-1)
  const options = typeof last === 'object' && !(last instanceof RegExp) ? last : undefined
  const wanted = (options ? args.slice(0, -1) : args).flatMap<string | RegExp>(one =>
    one instanceof RegExp ? one : String(one).split(/\s+/).filter(Boolean),
  )
  if (options?.exact && wanted.some(one => one instanceof RegExp))
    throw new Error('Exact option does not support RegExp expected class names')
  const classes = [...element.classList]
  const hasAll = wanted.every(one =>
    classes.some(name => (typeof one === 'string' ? name === one : name.search(one) >= 0)),
  )
  const pass = options?.exact ? hasAll && new Set(wanted).size === classes.length : hasAll && classes.length > 0
  return comparison(
    pass,
    options?.exact ? 'have EXACTLY defined classes' : 'have class',
    wanted.join(' ') || '(any)',
    classes.join(' '),
  )
}

interface TextOptions {
  normalizeWhitespace?: boolean
}

function textContentOf(node: Node, { normalizeWhitespace = true }: TextOptions = {}): string {
  const raw = node.textContent ?? ''
  return normalizeWhitespace ? raw.trim().replace(/\s+/g, ' ') : raw.replace(/\u00A0/g, ' ')
}

function holdsText(text: string, expected: string | number | RegExp): boolean {
  if (expected instanceof RegExp) return text.search(expected) >= 0
  // Every text contains the empty one, which is never what is meant.
  return expected === '' ? text === '' : text.includes(String(expected))
}

function selectedText(element: Element): string {
  const { value, selectionStart, selectionEnd } = element as HTMLInputElement
  if (element.matches('input, textarea')) return value.slice(selectionStart ?? 0, selectionEnd ?? 0)
  const selection = element.ownerDocument.getSelection()
  if (!selection?.rangeCount || !selection.getRangeAt(0).intersectsNode(element)) return ''
  const [range, overlap] = [selection.getRangeAt(0), element.ownerDocument.createRange()]
  overlap.selectNodeContents(element)
  if (element.contains(range.startContainer)) overlap.setStart(range.startContainer, range.startOffset)
  if (element.contains(range.endContainer)) overlap.setEnd(range.endContainer, range.endOffset)
  return overlap.toString()
}

/** Matchers for what an element holds. */
export const contentMatchers: Record<string, DomMatcher> = {
  toHaveStyle,
  toHaveClass,
  toHaveAccessibleName: accessibleText('name', element => getElementAccessibleName(element, false)),
  toHaveAccessibleDescription: accessibleText('description', element =>
    getElementAccessibleDescription(element, false),
  ),
  toHaveAccessibleErrorMessage: accessibleText('error message', getElementAccessibleErrorMessage),
  toHaveTextContent(element, expected?: string | number | RegExp, options?: TextOptions) {
    const text = textContentOf(element, options)
    const isWhole = currentPage().setup.config.dialect.comparesWholeTextContent
    const fitsText = (wanted: string | number | RegExp): boolean =>
      isWhole ? text === String(wanted) : holdsText(text, wanted)
    return comparison(
      isWhole && expected === undefined ? text !== '' : fitsText(expected!),
      'have text content',
      expected,
      text,
    )
  },
  toMatchTextContent(element, expected: string | number | RegExp, options?: TextOptions) {
    const text = textContentOf(element, options)
    return comparison(holdsText(text, expected), 'match text content', expected, text)
  },
  toHaveAttribute(element, name: string, expected?: unknown) {
    const value = element.getAttribute(name)
    const pass = value !== null && (expected === undefined || this.equals(value, expected, this.customTesters))
    return comparison(
      pass,
      'have attribute',
      expected === undefined ? name : `${name}=${stringify(expected)}`,
      value === null ? null : `${name}=${stringify(value)}`,
    )
  },
  toContainElement(element, inner: unknown) {
    const other = inner === null ? null : elementOf(inner, 'toContainElement')
    return comparison(element.contains(other), 'contain', other, element)
  },
  toContainHTML(element, html: string) {
    if (typeof html !== 'string') throw new Error(`.toContainHTML() expects a string value, got ${stringify(html)}`)
    const normalized = Object.assign(document.createElement('template'), { innerHTML: html }).innerHTML
    return comparison(element.outerHTML.includes(normalized), 'contain HTML', html, element)
  },
  toHaveSelection(element, expected?: string) {
    const text = selectedText(element)
    return comparison(
      expected === undefined ? text !== '' : fits(this, text, expected),
      'have selection',
      expected ?? '(any)',
      text,
    )
  },
}
