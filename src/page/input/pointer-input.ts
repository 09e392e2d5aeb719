import { TuttiError } from '../../model/error.js'
import type { InputStep, MouseButton, Point } from '../../model/page-protocol.js'
import { targetOf } from '../locators/engine.js'
import type { UserEventPointerInput, UserEventPointerInputNormalized } from '../types/user-event.js'
import { type Keystroke, parseKeys } from './key-syntax.js'
import type { Keyboard } from './keyboard.js'
import { perform, pointerPosition } from './perform.js'
import { aim } from './pointer.js'

const BUTTONS = new Map<string, MouseButton>([
  ['MouseLeft', 'left'],
  ['MouseMiddle', 'middle'],
  ['MouseRight', 'right'],
])

const held = new Set<MouseButton>()

function normalize(input: UserEventPointerInput): UserEventPointerInputNormalized {
  return [input].flat().map(one => {
    const { keys, target, coords } = typeof one === 'string' ? { keys: one, target: undefined, coords: undefined } : one
    return { keys, target, coords: coords && { x: coords.x ?? 0, y: coords.y ?? 0 } }
  })
}

function readKeys(keys: string): Keystroke[] {
  const entries = parseKeys(keys)
  const unknown = entries.find(({ key }) => /^(?:Mouse|Touch)/.test(key) && !BUTTONS.has(key))
  if (!unknown) return entries
  throw new TuttiError(
    'TUTTI_INVALID_KEYS',
    `The pointer has no button "${unknown.key}". It has ${[...BUTTONS.keys()].join(', ')}.`,
  )
}

/** Clicks of one button in a row are one step, so that they count as a double click. */
function addButtonSteps(steps: InputStep[], entry: Keystroke, button: MouseButton, at: Point): void {
  if (held.delete(button)) steps.push({ type: 'release', button })
  if (entry.kind === 'release') return
  const count = entry.hold ? entry.repeat - 1 : entry.repeat
  const last = steps.at(-1)
  if (last?.type === 'click' && last.button === button) last.count += count
  else if (count > 0) steps.push({ type: 'click', at, button, count })
  if (!entry.hold) return
  held.add(button)
  if (last?.type !== 'move') steps.push({ type: 'move', to: at })
  steps.push({ type: 'press', button })
}

/** `userEvent.pointer`. Each action finds its target when the one before is done, which may have made it. */
export async function followPointerInput(input: UserEventPointerInput, keyboard: Keyboard): Promise<void> {
  for (const { keys = '', target, coords } of normalize(input)) {
    const entries = readKeys(keys)
    const to = target ? await aim('userEvent.pointer', targetOf(target), { position: coords }) : coords
    const steps: InputStep[] = to ? [{ type: 'move', to }] : []
    for (const entry of entries) {
      const button = BUTTONS.get(entry.key)
      if (button) addButtonSteps(steps, entry, button, to ?? { ...pointerPosition })
      else steps.push(...keyboard.stepsOf(entry))
    }
    await perform(steps)
  }
}

/** No test begins with a button that another left down. */
export async function releaseHeldButtons(): Promise<void> {
  const steps = [...held].map((button): InputStep => ({ type: 'release', button }))
  held.clear()
  await perform(steps)
}
