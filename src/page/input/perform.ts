import { type InputStep, OWN_PATH, type Point } from '../../model/page-protocol.js'
import { currentPage, host } from '../current-page.js'
import type { simulate } from './simulated.js'

const SIMULATOR = `${location.origin}${OWN_PATH}simulated-input.js`

/** Where the last step left the pointer. */
export const pointerPosition: Point = { x: 0, y: 0 }

/** Has the provider do the steps, which gives trusted events. Without a driver, they are simulated. */
export async function perform(steps: InputStep[]): Promise<void> {
  if (steps.length === 0) return
  const point = steps.flatMap(step => ('to' in step ? step.to : 'at' in step ? step.at : [])).at(-1)
  if (point) currentPage().link.admitPointer()
  Object.assign(pointerPosition, point)
  if (currentPage().setup.hasDriver) return host.perform(steps)
  await ((await import(SIMULATOR)) as { simulate: typeof simulate }).simulate(steps)
}

/** The key that `ControlOrMeta` means on this system. */
export function resolveKey(key: string): string {
  if (key !== 'ControlOrMeta') return key
  return navigator.platform.startsWith('Mac') ? 'Meta' : 'Control'
}

/** The steps, while these keys are held. */
export function holding(keys: readonly string[] | undefined, steps: InputStep[]): InputStep[] {
  const held = keys?.map(resolveKey) ?? []
  return [
    ...held.map((key): InputStep => ({ type: 'keydown', key })),
    ...steps,
    ...held.toReversed().map((key): InputStep => ({ type: 'keyup', key })),
  ]
}

export function stroke(key: string): InputStep[] {
  return [
    { type: 'keydown', key },
    { type: 'keyup', key },
  ]
}
