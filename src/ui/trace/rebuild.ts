import {
  ACTIVE_ELEMENTS,
  type DomSnapshot,
  EMBEDDING_ELEMENTS,
  type TracedElement,
  type TracedNode,
  type TracedRoot,
} from '../../model/browser-trace.js'

const HTML = 'http://www.w3.org/1999/xhtml'
const XLINK = 'http://www.w3.org/1999/xlink'
/** The frame's sandbox and policy stop these too. But a browser may connect ahead for a link, whatever the policy. */
const ADDRESS = /^(?:.*:)?(?:href|src|srcset|poster|background|action|formaction|ping)$/i
const INERT_ADDRESS = /^(?:#|data:image\/)/
const STILL = '*, ::before, ::after { animation-duration: 0s !important; transition: none !important }'

/** The document of the frame. Its policy lets nothing load, and the frame's sandbox lets nothing run. */
export const EMPTY_DOCUMENT =
  '<!doctype html><meta http-equiv="Content-Security-Policy" content="default-src \'none\'; img-src data:; font-src data:">'

function setAttribute(element: Element & ElementCSSInlineStyle, name: string, value: string): void {
  if (/^(?:on|autofocus$)/i.test(name)) return
  const isLeaving = ADDRESS.test(name) && !INERT_ADDRESS.test(value)
  if (isLeaving && !(name === 'href' && element.localName === 'a')) return
  try {
    // The policy refuses a style attribute, but not the same through the object model.
    if (name === 'style') element.style.cssText = value
    else if (name.startsWith('xlink:')) element.setAttributeNS(XLINK, name, value)
    else element.setAttribute(name, isLeaving ? '#' : value)
  } catch {
    // A parser takes names that this method does not.
  }
}

/** Builds a snapshot in a frame's document, node by node: markup would be parsed into another tree. */
export function rebuild(document: Document, snapshot: DomSnapshot, sheets: string[]): void {
  const { CSSStyleSheet } = document.defaultView!
  /** What needs the elements to be in place. */
  const lastSteps: (() => void)[] = []

  function fill(root: Document | ShadowRoot, traced: TracedRoot): void {
    root.adoptedStyleSheets = [...traced.sheets.map(index => sheets[index]), STILL].map(text => {
      const sheet = new CSSStyleSheet()
      sheet.replaceSync(text)
      return sheet
    })
    root.append(...traced.children.flatMap(build))
  }

  function restore(element: HTMLElement, { state, layer, scroll, isTarget }: TracedElement): void {
    for (const key of ['value', 'checked', 'indeterminate', 'selected'] as const)
      if (state?.[key] !== undefined) Reflect.set(element, key, state[key])
    if (layer === 'popover') element.showPopover()
    if (layer === 'modal') Object.assign(element as HTMLDialogElement, { open: false }).showModal()
    if (scroll) element.scrollTo({ left: scroll[0], top: scroll[1], behavior: 'instant' })
    if (isTarget) element.style.cssText += ';outline: 2px solid #e0368f !important; outline-offset: 1px !important'
  }

  function build(node: TracedNode): Node[] {
    if (typeof node === 'string') return [document.createTextNode(node)]
    if (ACTIVE_ELEMENTS.test(node.tag) || EMBEDDING_ELEMENTS.test(node.tag)) return []
    const tag = /^[a-z][\w.-]*$/i.test(node.tag) ? node.tag : 'span'
    const element = document.createElementNS(node.namespace || HTML, tag) as HTMLElement
    for (const [name, value] of node.attributes) setAttribute(element, name, value)
    element.append(...node.children.flatMap(build))
    if (node.shadow) fill(element.attachShadow({ mode: 'open' }), node.shadow)
    lastSteps.push(() => restore(element, node))
    return [element]
  }

  document.documentElement?.remove()
  fill(document, snapshot)
  for (const step of lastSteps) step()
}
