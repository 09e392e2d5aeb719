import { getAriaDisabled, isElementVisible } from 'ivya/utils'
import type { InputStep, MouseButton, Point } from '../../model/page-protocol.js'
import { nextFrame } from '../current-page.js'
import { describeElement, type Found, type Target } from '../locators/engine.js'
import { Obstacle, waitFor } from '../locators/wait.js'
import type {
  UserEventClickOptions,
  UserEventDragAndDropOptions,
  UserEventHoverOptions,
  UserEventWheelOptions,
} from '../types/user-event.js'
import { coveringElement, documentOffset, pointOn, scrollIntoViewIfNeeded } from './geometry.js'
import { holding, perform } from './perform.js'
import { finishingDrag } from './stalled-drag.js'

const BUTTONS: MouseButton[] = ['left', 'middle', 'right']
const WHEEL_STEP = 100
const DIRECTIONS = {
  up: { y: -WHEEL_STEP },
  down: { y: WHEEL_STEP },
  left: { x: -WHEEL_STEP },
  right: { x: WHEEL_STEP },
}
/** Tried in turn when something covers the element, such as a sticky header. The first scrolls only if it must. */
const ALIGNMENTS = [undefined, 'center', 'end', 'start'] as const

interface Aim extends UserEventHoverOptions {
  /** From the element's middle, as WebdriverIO counts. */
  offset?: Partial<Point>
  mustBeEnabled?: boolean
}

function placeOf(element: Element): string {
  const [{ x, y, width, height }, frame] = [element.getBoundingClientRect(), documentOffset(element)]
  return [x + frame.x, y + frame.y, width, height].join()
}

/** An animation stands still for its first frames, which must not pass for having come to rest. */
function animationsBegun(element: Element): Promise<unknown> {
  const roots = new Set([document, element.ownerDocument, element.getRootNode() as ShadowRoot])
  return Promise.allSettled(
    [...roots]
      .flatMap(root => root.getAnimations())
      .filter(({ pending }) => pending)
      .map(({ ready }) => ready),
  )
}

export function isDisabled(element: Element): boolean {
  return (
    element.matches(':disabled') ||
    getAriaDisabled(element.closest('button, [role=button], [role=checkbox], [role=radio]') ?? element)
  )
}

/** The point at which the element can take the pointer now. */
async function reach(
  element: Found,
  { position, offset, force, mustBeEnabled }: Aim,
  attempt: number,
): Promise<Point | Obstacle> {
  if (!force && !isElementVisible(element)) return new Obstacle('the element is not visible')
  if (!force && mustBeEnabled && isDisabled(element)) return new Obstacle('the element is not enabled')
  const alignment = ALIGNMENTS[attempt % ALIGNMENTS.length]
  if (alignment) element.scrollIntoView({ block: alignment, inline: alignment, behavior: 'instant' })
  else scrollIntoViewIfNeeded(element)
  if (!force) await animationsBegun(element)
  const place = placeOf(element)
  await nextFrame()
  if (!element.isConnected) return new Obstacle('the element was removed from the document')
  if (!force && place !== placeOf(element)) return new Obstacle('the element is not stable')
  const base = pointOn(element, position)
  if (!base) return new Obstacle('the element is outside of the viewport')
  const cover = force ? undefined : coveringElement(element, base)
  if (cover) return new Obstacle(`${describeElement(cover)} intercepts pointer events`)
  const frame = documentOffset(element)
  return { x: base.x + frame.x + (offset?.x ?? 0), y: base.y + frame.y + (offset?.y ?? 0) }
}

export function aim(action: string, target: Target, options: Aim): Promise<Point> {
  let covered = 0
  return waitFor(action, target, options, async element => {
    const outcome = await reach(element, options, covered)
    if (outcome instanceof Obstacle && /intercepts|outside/.test(outcome.reason)) covered++
    return outcome
  })
}

export async function click(
  action: string,
  target: Target,
  count: number,
  options: UserEventClickOptions = {},
): Promise<void> {
  const { button = 'left', clickCount = count, delay = options.duration, modifiers, steps, trial, x, y } = options
  const at = await aim(action, target, { ...options, offset: { x, y }, mustBeEnabled: true })
  const approach: InputStep[] = steps ? [{ type: 'move', to: at, steps }] : []
  if (!trial)
    await perform(
      holding(modifiers, [
        ...approach,
        { type: 'click', at, button: typeof button === 'number' ? BUTTONS[button] : button, count: clickCount, delay },
      ]),
    )
}

export async function hover(target: Target, options: UserEventHoverOptions = {}): Promise<void> {
  const to = await aim('locator.hover', target, { ...options, offset: { x: options.xOffset, y: options.yOffset } })
  if (!options.trial) await perform(holding(options.modifiers, [{ type: 'move', to }]))
}

/** Moves the pointer to the middle of the page or, if the element is there, to a corner where it is not. */
export async function unhover(
  target: Target,
  { position, modifiers, trial }: UserEventHoverOptions = {},
): Promise<void> {
  const elements = target.all()
  const [right, bottom] = [innerWidth - 1, innerHeight - 1]
  const places = [
    position ?? { x: right / 2, y: bottom / 2 },
    { x: right, y: bottom },
    { x: 0, y: bottom },
    { x: right, y: 0 },
    { x: 0, y: 0 },
  ]
  const to = places.find(place => elements.every(element => coveringElement(element, place))) ?? places[0]
  if (!trial) await perform(holding(modifiers, [{ type: 'move', to }]))
}

export async function wheel(target: Target, options: UserEventWheelOptions): Promise<void> {
  const given = options.delta ?? DIRECTIONS[options.direction]
  if (!given) throw new TypeError('wheel() needs a "delta", or a "direction" of up, down, left or right.')
  const at = await aim('locator.wheel', target, options)
  await perform(
    Array.from({ length: options.times ?? 1 }, () => ({ type: 'wheel', at, delta: { x: 0, y: 0, ...given } })),
  )
  // The page gets a wheel event with its next frame.
  await nextFrame()
}

export async function dragAndDrop(
  source: Target,
  destination: Target,
  options: UserEventDragAndDropOptions = {},
): Promise<void> {
  const {
    sourcePosition,
    targetPosition,
    sourceX,
    sourceY,
    targetX,
    targetY,
    duration,
    steps = duration && Math.ceil(duration / 16),
    trial,
  } = options
  const aimAtDestination = (force: boolean | undefined): Promise<Point> =>
    aim('locator.dropTo', destination, {
      ...options,
      force,
      position: targetPosition,
      offset: { x: targetX, y: targetY },
    })
  const target = await aimAtDestination(options.force)
  const places = destination.all().map(placeOf)
  const from = await aim('locator.dropTo', source, {
    ...options,
    position: sourcePosition,
    offset: { x: sourceX, y: sourceY },
  })
  if (trial) return
  const grab: InputStep[] = [{ type: 'move', to: from }, { type: 'press' }]
  // The first move begins the drag, the second enters the destination, and the third is its `dragover`.
  const drop = (to: Point): InputStep[] => [
    { type: 'move', to: { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 } },
    { type: 'move', to, steps },
    { type: 'move', to },
    { type: 'release' },
  ]
  await finishingDrag(source.all()[0], destination.all()[0], async () => {
    // WebDriver keeps a drag only within one call, so it is split only if the destination must be scrolled to.
    if (destination.all().every((element, index) => placeOf(element) === places[index])) {
      await perform([...grab, ...drop(target)])
      return target
    }
    await perform(grab)
    const scrolledTo = await aimAtDestination(true).catch(async error => {
      await perform([{ type: 'release' }])
      throw error
    })
    await perform(drop(scrolledTo))
    return scrolledTo
  })
}
