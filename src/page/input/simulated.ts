import { userEvent } from '@testing-library/user-event'
import type { InputStep, Point } from '../../model/page-protocol.js'

const BUTTONS = { left: 'MouseLeft', middle: 'MouseMiddle', right: 'MouseRight' }
const SHORTCUTS: Record<string, 'copy' | 'cut' | 'paste' | undefined> = { c: 'copy', x: 'cut', v: 'paste' }

const user = userEvent.setup({ delay: null, pointerEventsCheck: 0 })
const held = new Set<string>()

/** The innermost element at a point, through shadow roots. */
function elementAt(point: Point, root: Document | ShadowRoot): Element | null {
  const hit = root.elementFromPoint(point.x, point.y)
  if (!hit?.shadowRoot || hit.shadowRoot === root) return hit
  return elementAt(point, hit.shadowRoot) ?? hit
}

function pointAt(point: Point): { target: Element; coords: { clientX: number; clientY: number } } {
  return { target: elementAt(point, document) ?? document.body, coords: { clientX: point.x, clientY: point.y } }
}

function descriptor(key: string, before: string, after: string): string {
  const isCode = /^(?:Key|Digit|Numpad)\w|^Space$|^(?!Arrow)\w+(?:Left|Right)$/.test(key)
  return isCode ? `[${before}${key}${after}]` : `{${before}${key.length === 1 ? '\\' : ''}${key}${after}}`
}

async function pressKey(key: string): Promise<unknown> {
  const shortcut = held.has('Control') || held.has('Meta') ? SHORTCUTS[key] : undefined
  if (shortcut) return user[shortcut]()
  held.add(key)
  return user.keyboard(descriptor(key, '', '>'))
}

async function simulateStep(step: InputStep): Promise<unknown> {
  switch (step.type) {
    case 'move':
      return user.pointer(pointAt(step.to))
    case 'click':
      return user.pointer([
        pointAt(step.at),
        { ...pointAt(step.at), keys: `[${BUTTONS[step.button]}]`.repeat(step.count) },
      ])
    case 'press':
    case 'release':
      return user.pointer(
        step.type === 'press' ? `[${BUTTONS[step.button ?? 'left']}>]` : `[/${BUTTONS[step.button ?? 'left']}]`,
      )
    case 'wheel': {
      const { target, coords } = pointAt(step.at)
      return target.dispatchEvent(
        new WheelEvent('wheel', {
          ...coords,
          bubbles: true,
          cancelable: true,
          composed: true,
          deltaX: step.delta.x,
          deltaY: step.delta.y,
        }),
      )
    }
    case 'keydown':
      return pressKey(step.key)
    case 'keyup':
      return held.delete(step.key) && user.keyboard(descriptor(step.key, '/', ''))
    case 'insert':
      return user.paste(step.text)
  }
}

/** Makes up the events of these steps, with Testing Library. They are not trusted, and CSS does not see them. */
export async function simulate(steps: InputStep[]): Promise<void> {
  for (const step of steps) await simulateStep(step)
}
