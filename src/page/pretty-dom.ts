import { colors } from '../text/colors.js'
import { stringify } from '../text/print.js'
import type { Locator } from './types/locator.js'
import type { PrettyDOMOptions } from './types/page.js'

const DEFAULT_LENGTH = 7000

let defaults: PrettyDOMOptions & { maxLength?: number } = {}

export function configurePrettyDOM(options: typeof defaults): void {
  defaults = options
}

/** A copy without the nodes that the filter leaves out. */
function filtered(element: Element, filter: PrettyDOMOptions['filterNode']): Element {
  if (!filter) return element
  const isKept =
    typeof filter === 'string' ? (node: Node): boolean => !(node instanceof Element && node.matches(filter)) : filter
  const copyOf = (node: Node): Node => {
    const copy = node.cloneNode(false)
    for (const child of node.childNodes) if (isKept(child)) copy.appendChild(copyOf(child))
    return copy
  }
  return copyOf(element) as Element
}

export function prettyDOM(
  subject?: Element | Locator | null,
  maxLength?: number,
  options: PrettyDOMOptions = {},
): string {
  const limit = maxLength ?? defaults.maxLength ?? DEFAULT_LENGTH
  if (limit === 0) return ''
  const { filterNode, maxDepth = Infinity, ...printing } = { ...defaults, ...options }
  const element =
    subject && 'element' in subject && typeof subject.element === 'function'
      ? subject.element()
      : (subject as Element | null | undefined)
  const text = stringify(filtered(element ?? document.body, filterNode), maxDepth, {
    highlight: colors().isColorSupported,
    ...printing,
    maxLength: Infinity,
  })
  return text.length > limit ? `${text.slice(0, limit)}...` : text
}

export function debug(
  subjects?: Element | Locator | null | (Element | Locator)[],
  maxLength?: number,
  options?: PrettyDOMOptions,
): void {
  for (const subject of [subjects].flat()) console.log(prettyDOM(subject, maxLength, options))
}
