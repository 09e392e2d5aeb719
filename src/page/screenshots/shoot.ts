import { isElementVisible } from 'ivya/utils'
import type { Point, Rectangle } from '../../model/page-protocol.js'
import { currentPage, host, nextFrame } from '../current-page.js'
import { documentOffset, scrollIntoViewIfNeeded } from '../input/geometry.js'
import type { Target } from '../locators/engine.js'
import { Obstacle, waitFor } from '../locators/wait.js'
import type { ScreenshotOptions } from '../types/screenshot.js'
import { drawMasks, overrideStyle, rootsWithin, setStage, type Undo, undoAll } from './stage.js'

/** Gives the area to capture, in the frame's viewport as it is scrolled now. */
type Measure = () => Rectangle

const TOLERANCE = 1e-3

let turn: Promise<unknown> = Promise.resolve()

/** Concurrent tests share one page, and so take their pictures in turn. */
export function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const outcome = turn.then(work)
  turn = outcome.catch(() => {})
  return outcome
}

/** The whole pixels that an element touches. */
function areaOf(element: Element): Rectangle {
  const [box, frame] = [element.getBoundingClientRect(), documentOffset(element)]
  const [x, y] = [Math.floor(box.left + frame.x + TOLERANCE), Math.floor(box.top + frame.y + TOLERANCE)]
  return {
    x,
    y,
    width: Math.ceil(box.right + frame.x - TOLERANCE) - x,
    height: Math.ceil(box.bottom + frame.y - TOLERANCE) - y,
  }
}

function pageArea({ fullPage, clip }: ScreenshotOptions): Rectangle {
  const { scrollWidth, scrollHeight } = document.documentElement
  const whole = fullPage
    ? { x: -Math.round(scrollX), y: -Math.round(scrollY), width: scrollWidth, height: scrollHeight }
    : { x: 0, y: 0, width: innerWidth, height: innerHeight }
  return clip ? { ...clip, x: whole.x + clip.x, y: whole.y + clip.y } : whole
}

function isInView({ x, y, width, height }: Rectangle): boolean {
  return x >= 0 && y >= 0 && x + width <= innerWidth && y + height <= innerHeight
}

async function captureTile(clip: Rectangle, offset: Point, options: ScreenshotOptions): Promise<void> {
  const { omitBackground, scale, type, quality } = options
  const removeMasks = drawMasks(options)
  await host.capture(clip, offset, { omitBackground, scale, type, quality }).finally(removeMasks)
}

/** What follows the viewport would show again in every tile. */
function pinFloatingElements(): Undo[] {
  return rootsWithin(document)
    .flatMap(root => [...root.querySelectorAll<HTMLElement>('*')])
    .flatMap(element => {
      const { position } = getComputedStyle(element)
      if (position === 'sticky')
        return [overrideStyle(element, 'position', 'relative'), overrideStyle(element, 'inset', 'auto')]
      return position === 'fixed' ? [overrideStyle(element, 'opacity', '0')] : []
    })
}

/** Scrolls through the area, which leaves the layout as it is. Gives false if scrolling cannot reach all of it. */
async function captureByScrolling(measure: Measure, options: ScreenshotOptions, undo: Undo[]): Promise<boolean> {
  const [{ width, height }, { clientWidth, clientHeight }] = [
    measure(),
    document.scrollingElement ?? document.documentElement,
  ]
  for (let y = 0; y < height; y += clientHeight) {
    for (let x = 0; x < width; x += clientWidth) {
      scrollBy({ left: measure().x + x, top: measure().y + y, behavior: 'instant' })
      const tile = {
        x: measure().x + x,
        y: measure().y + y,
        width: Math.min(clientWidth, width - x),
        height: Math.min(clientHeight, height - y),
      }
      if (!isInView(tile)) return false
      await nextFrame()
      await captureTile(tile, { x, y }, options)
      if (x + y === 0) undo.push(...pinFloatingElements())
    }
  }
  return true
}

async function captureInLargerFrame(measure: Measure, options: ScreenshotOptions): Promise<void> {
  const { resizeFrame } = currentPage().link
  const size = { width: innerWidth, height: innerHeight }
  scrollTo({ left: 0, top: 0, behavior: 'instant' })
  const wanted = measure()
  try {
    await resizeFrame({
      width: Math.max(size.width, wanted.x + wanted.width),
      height: Math.max(size.height, wanted.y + wanted.height),
    })
    await nextFrame()
    // No viewport shows what lies before the page's origin, or what moves away as the viewport grows.
    const { x, y, width, height } = measure()
    const [left, top] = [Math.max(x, 0), Math.max(y, 0)]
    const clip = {
      x: left,
      y: top,
      width: Math.min(x + width, innerWidth) - left,
      height: Math.min(y + height, innerHeight) - top,
    }
    if (clip.width <= 0 || clip.height <= 0)
      throw new Error('The element lies outside the page, so it cannot be captured.')
    await captureTile(clip, { x: 0, y: 0 }, options)
  } finally {
    await resizeFrame(size)
  }
}

async function captureLargeArea(measure: Measure, options: ScreenshotOptions): Promise<void> {
  const [left, top] = [scrollX, scrollY]
  const undo: Undo[] = []
  try {
    // Tiles are joined as PNGs.
    const isDone =
      options.type !== 'jpeg' && (await captureByScrolling(measure, options, undo).finally(() => undoAll(undo)))
    if (!isDone) await captureInLargerFrame(measure, options)
  } finally {
    scrollTo({ left, top, behavior: 'instant' })
  }
}

/** Hands the host the tiles of one picture: of the target, or without one, of the page. */
export async function shoot(target: Target | undefined, options: ScreenshotOptions): Promise<void> {
  const element =
    target &&
    (await waitFor('screenshot', target, options, found =>
      isElementVisible(found) ? found : new Obstacle('the element is not visible'),
    ))
  await document.fonts.ready
  const undo = setStage(options)
  try {
    const measure: Measure = element ? () => areaOf(element) : () => pageArea(options)
    if (element) scrollIntoViewIfNeeded(element)
    await (isInView(measure()) ? captureTile(measure(), { x: 0, y: 0 }, options) : captureLargeArea(measure, options))
  } finally {
    undoAll(undo)
  }
}
