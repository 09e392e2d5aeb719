import type { Point } from '../../model/page-protocol.js'

/** The frames that hold an element, from the inside out, without the test's own. */
function framesAround(element: Element): Element[] {
  const view = element.ownerDocument.defaultView
  return view && view !== window && view.frameElement ? [view.frameElement, ...framesAround(view.frameElement)] : []
}

/** Where an element's document starts in the test's frame, which starts where the page does. */
export function documentOffset(element: Element): Point {
  return framesAround(element).reduce(
    ({ x, y }, frame) => {
      const [{ left, top }, style] = [frame.getBoundingClientRect(), getComputedStyle(frame)]
      return {
        x: x + left + frame.clientLeft + Number.parseFloat(style.paddingLeft),
        y: y + top + frame.clientTop + Number.parseFloat(style.paddingTop),
      }
    },
    { x: 0, y: 0 },
  )
}

function boxesOf(element: Element): DOMRect[] {
  const own = [...element.getClientRects()]
  if (own.length > 0) return own
  // With `display: contents`, only the children have boxes.
  const range = element.ownerDocument.createRange()
  range.selectNodeContents(element)
  return [...range.getClientRects()]
}

/** The middle of the first part of the element that its viewport shows, or the position within its padding box. */
export function pointOn(element: Element, position: Point | undefined): Point | undefined {
  const { innerWidth, innerHeight } = element.ownerDocument.defaultView!
  if (position) {
    const { left, top } = element.getBoundingClientRect()
    const [x, y] = [left + element.clientLeft + position.x, top + element.clientTop + position.y]
    return x >= 0 && y >= 0 && x < innerWidth && y < innerHeight ? { x, y } : undefined
  }
  for (const box of boxesOf(element)) {
    const [left, top, right, bottom] = [
      Math.max(box.left, 0),
      Math.max(box.top, 0),
      Math.min(box.right, innerWidth),
      Math.min(box.bottom, innerHeight),
    ]
    if (right > left && bottom > top) return { x: (left + right) / 2, y: (top + bottom) / 2 }
  }
  return undefined
}

function parentOf(element: Element): Element | null {
  return element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host ?? null
}

/** The element that would get a click at this point in place of `element`, if any. */
export function coveringElement(element: Element, { x, y }: Point): Element | undefined {
  const root = element.getRootNode() as Document | ShadowRoot
  const hit = root.elementFromPoint(x, y) ?? element.ownerDocument.documentElement
  // A click on any part of a button or a link is the same click.
  const wanted = element.matches('input, textarea, select')
    ? element
    : (element.closest('button, [role=button], a, [role=link]') ?? element)
  for (let one: Element | null = hit; one; one = parentOf(one)) if (one === wanted) return undefined
  // Slotted text counts as a hit on its host.
  return hit === (root as ShadowRoot).host && wanted.querySelector('slot') ? undefined : hit
}

/** Along one axis. What fills the viewport shows all that it can. */
function couldShowMore(start: number, end: number, size: number): boolean {
  return (start < 0 || end > size) && !(start <= 0 && end >= size)
}

export function scrollIntoViewIfNeeded(element: Element): void {
  const target = element as Element & { scrollIntoViewIfNeeded?: (center: boolean) => void }
  const { top, left, bottom, right } = element.getBoundingClientRect()
  if (target.scrollIntoViewIfNeeded) target.scrollIntoViewIfNeeded(true)
  else if (couldShowMore(top, bottom, innerHeight) || couldShowMore(left, right, innerWidth))
    element.scrollIntoView({ block: 'center', inline: 'center', behavior: 'instant' })
}
