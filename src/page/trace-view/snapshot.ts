import { generateAriaTree, renderAriaTree } from 'ivya/aria'
import {
  ACTIVE_ELEMENTS,
  type DomSnapshot,
  EMBEDDING_ELEMENTS,
  type TracedElement,
  type TracedNode,
  type TracedRoot,
} from '../../model/browser-trace.js'
import { remember } from '../../model/remember.js'
import { currentPage } from '../current-page.js'

const HTML = 'http://www.w3.org/1999/xhtml'
const { stringify } = JSON
// Taken before any test runs, since tests spy on it.
const createElement = document.createElement.bind(document)

/** Keeps equal items once. */
export class Numbering<Item> {
  readonly items: Item[] = []
  readonly #numbers = new Map<string, number>()

  numberOf(item: Item): number {
    return remember(this.#numbers, stringify(item), () => this.items.push(item) - 1)
  }
}

/** What came from another origin cannot be read. */
function unlessForeign(read: () => string): string {
  try {
    return read()
  } catch {
    return ''
  }
}

/** From the rules, since scripts may have changed them. */
function textOf(sheet: CSSStyleSheet | null): string {
  if (!sheet || sheet.disabled) return ''
  const print = (rule: CSSRule): string => (rule instanceof CSSImportRule ? textOf(rule.styleSheet) : rule.cssText)
  const rules = unlessForeign(() => [...sheet.cssRules].map(print).join('\n'))
  return sheet.media.length > 0 ? `@media ${sheet.media.mediaText} {${rules}}` : rules
}

function pixelsOf(element: HTMLImageElement | HTMLCanvasElement): string {
  const { inlineImages, recordCanvas } = currentPage().setup.config.browser.traceView
  if (element instanceof HTMLCanvasElement) return recordCanvas ? unlessForeign(() => element.toDataURL()) : ''
  if (element.currentSrc.startsWith('data:')) return element.currentSrc
  if (!inlineImages || element.naturalWidth === 0) return ''
  const canvas = Object.assign(createElement('canvas'), { width: element.naturalWidth, height: element.naturalHeight })
  canvas.getContext('2d')?.drawImage(element, 0, 0)
  return unlessForeign(() => canvas.toDataURL())
}

/** The view loads nothing and runs no script, so a picture of the same size stands for what would need that. */
function standIn(element: Element, traced: TracedElement): TracedElement {
  const { width, height } = getComputedStyle(element)
  const pixels = element instanceof HTMLImageElement || element instanceof HTMLCanvasElement ? pixelsOf(element) : ''
  const style = `${element.getAttribute('style') ?? ''};width:${width};height:${height}`
  const blank = `data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg" style="background:%238882"/>`
  const kept = traced.attributes.filter(([name]) => !/^(?:src|srcset|srcdoc|style)$/.test(name))
  return { ...traced, tag: 'img', attributes: [...kept, ['src', pixels || blank], ['style', style]] }
}

function stateOf(element: Element): TracedElement['state'] {
  if (element instanceof HTMLOptionElement) return { selected: element.selected }
  if (element instanceof HTMLTextAreaElement) return { value: element.value }
  if (!(element instanceof HTMLInputElement) || element.type === 'file') return undefined
  const { value, checked, indeterminate } = element
  return { value, checked, indeterminate }
}

function layerOf(element: Element): TracedElement['layer'] {
  if (element instanceof HTMLDialogElement && element.matches(':modal')) return 'modal'
  return element.hasAttribute('popover') && element.matches(':popover-open') ? 'popover' : undefined
}

/** The page as plain data. `sheets` numbers the style sheets of a whole trace. */
export function snapshotDom(targets: Element[], sheets: Numbering<string>): DomSnapshot {
  const rootOf = (root: Document | ShadowRoot): TracedRoot => ({
    sheets: [...root.styleSheets, ...root.adoptedStyleSheets].map(sheet => sheets.numberOf(textOf(sheet))),
    children: [...root.childNodes].flatMap(nodeOf),
  })

  function nodeOf(node: Node): TracedNode[] {
    if (node instanceof Text) return [node.data]
    if (!(node instanceof Element) || ACTIVE_ELEMENTS.test(node.localName)) return []
    const traced: TracedElement = {
      tag: node.localName,
      attributes: [...node.attributes].map(({ name, value }) => [name, value]),
      children: [],
      ...(targets.includes(node) && { isTarget: true }),
    }
    if (EMBEDDING_ELEMENTS.test(node.localName) || /^(?:img|canvas|video)$/.test(node.localName))
      return [standIn(node, traced)]
    const [state, layer] = [stateOf(node), layerOf(node)]
    return [
      {
        ...traced,
        children: [...node.childNodes].flatMap(nodeOf),
        ...(node.namespaceURI !== HTML && { namespace: node.namespaceURI ?? '' }),
        ...(node.shadowRoot && { shadow: rootOf(node.shadowRoot) }),
        ...((node.scrollLeft || node.scrollTop) && { scroll: [node.scrollLeft, node.scrollTop] }),
        ...(state && { state }),
        ...(layer && { layer }),
      },
    ]
  }

  const { ariaSnapshot } = currentPage().setup.config.browser.traceView
  const aria = ariaSnapshot && { aria: renderAriaTree(generateAriaTree(document.body)) }
  return { ...rootOf(document), width: innerWidth, height: innerHeight, ...aria }
}
