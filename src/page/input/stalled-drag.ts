import type { Point } from '../../model/page-protocol.js'
import { documentOffset } from './geometry.js'

// Chromium carries every drag on, but may tell the page only after the provider has answered.
const ALWAYS_CARRIES_ON = /Chrom(?:e|ium)\//.test(navigator.userAgent)

interface Start {
  event: DragEvent
  source: EventTarget
  data: DataTransfer
}

/** An event's data can be read only while it is dispatched. */
function copyOf(original: DataTransfer): DataTransfer {
  const copy = new DataTransfer()
  for (const type of original.types) if (type !== 'Files') copy.setData(type, original.getData(type))
  return Object.defineProperties(copy, {
    effectAllowed: { value: original.effectAllowed, writable: true },
    dropEffect: { value: /^(?:copy|link)(?!Move)/.exec(original.effectAllowed)?.[0] ?? 'move', writable: true },
  })
}

function finish({ source, data }: Start, destination: Element, at: Point): void {
  const frame = documentOffset(destination)
  const [clientX, clientY] = [at.x - frame.x, at.y - frame.y]
  const target = (destination.getRootNode() as Document).elementFromPoint(clientX, clientY) ?? destination
  const isTaken = (receiver: EventTarget, type: string): boolean => {
    const event = new DragEvent(type, { bubbles: true, cancelable: true, composed: true, clientX, clientY })
    return !receiver.dispatchEvent(Object.defineProperty(event, 'dataTransfer', { value: data }))
  }
  isTaken(source, 'drag')
  isTaken(target, 'dragenter')
  const isAccepted = isTaken(target, 'dragover') && data.dropEffect !== 'none'
  if (!isAccepted) data.dropEffect = 'none'
  isTaken(target, isAccepted ? 'drop' : 'dragleave')
  isTaken(source, 'dragend')
}

/**
 * Runs `drag`, which gives the point where it let go. Under WebDriver, Firefox fires `dragstart` and then nothing, so
 * the rest of such a drag is dispatched from here.
 */
export async function finishingDrag(source: Element, destination: Element, drag: () => Promise<Point>): Promise<void> {
  if (ALWAYS_CARRIES_ON) return void (await drag())
  const listening = new AbortController()
  const { signal } = listening
  let start: Start | undefined
  const onStart = (event: DragEvent): void => {
    const path = event.composedPath()
    // Any listener on the way may add data, and any may be the last to hear the event.
    const note = (): void => void (start = { event, source: path[0], data: copyOf(event.dataTransfer!) })
    for (const node of path) node.addEventListener('dragstart', note, { signal })
  }
  source.ownerDocument.addEventListener('dragstart', onStart, { capture: true, signal })
  for (const { ownerDocument } of [source, destination])
    for (const type of ['drop', 'dragend'])
      ownerDocument.addEventListener(type, () => (start = undefined), { capture: true, signal })
  const at = await drag().finally(() => listening.abort())
  if (start && !start.event.defaultPrevented) finish(start, destination, at)
}
