import type { InputStep } from '../../model/page-protocol.js'
import { type Keystroke, parseKeys } from './key-syntax.js'
import { holding, perform, resolveKey, stroke } from './perform.js'

const holders = new Set<Keyboard>()

/** Remembers which keys one `userEvent` is holding. */
export class Keyboard {
  readonly #held = new Set<string>()

  /** Types Testing Library's syntax into whatever has the focus. */
  async type(text: string): Promise<void> {
    const steps = parseKeys(text).flatMap(entry => this.stepsOf(entry))
    if (!document.hasFocus()) window.focus()
    await perform(steps)
  }

  async release(): Promise<void> {
    const steps = [...this.#held].reverse().map((key): InputStep => ({ type: 'keyup', key }))
    this.#held.clear()
    holders.delete(this)
    await perform(steps)
  }

  /** The steps of one entry, which count as done from here on. */
  stepsOf(entry: Keystroke): InputStep[] {
    const key = resolveKey(entry.key)
    if (key === 'selectall') return holding(['ControlOrMeta'], stroke('a'))
    const wasHeld = this.#held.delete(key)
    const lifted: InputStep[] = wasHeld ? [{ type: 'keyup', key }] : []
    if (entry.kind === 'release') return lifted
    const presses = Array.from({ length: entry.repeat }, (): InputStep => ({ type: 'keydown', key }))
    if (!entry.hold) return [...lifted, ...presses, { type: 'keyup', key }]
    this.#held.add(key)
    holders.add(this)
    return [...lifted, ...presses]
  }
}

/** No test begins with a key that another left down. */
export async function releaseHeldKeys(): Promise<void> {
  for (const keyboard of holders) await keyboard.release()
}
