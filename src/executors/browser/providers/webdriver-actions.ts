import { TuttiError } from '../../../model/error.js'
import type { InputStep, Point } from '../../../model/page-protocol.js'

/** One input source of the WebDriver protocol, and what it does. */
export interface ActionSource {
  type: 'pointer' | 'key' | 'wheel'
  id: string
  actions: object[]
}

const BUTTONS = { left: 0, middle: 1, right: 2 }

const NAMED_KEYS: Record<string, string | undefined> = {
  Backspace: '\uE003',
  Tab: '\uE004',
  Enter: '\uE006',
  NumpadEnter: '\uE007',
  Shift: '\uE008',
  Control: '\uE009',
  Alt: '\uE00A',
  Pause: '\uE00B',
  Escape: '\uE00C',
  PageUp: '\uE00E',
  PageDown: '\uE00F',
  End: '\uE010',
  Home: '\uE011',
  ArrowLeft: '\uE012',
  ArrowUp: '\uE013',
  ArrowRight: '\uE014',
  ArrowDown: '\uE015',
  Insert: '\uE016',
  Delete: '\uE017',
  Meta: '\uE03D',
  ShiftRight: '\uE050',
  ControlRight: '\uE051',
  AltRight: '\uE052',
  MetaRight: '\uE053',
  Space: ' ',
  Minus: '-',
  Equal: '=',
  Comma: ',',
  Period: '.',
  Slash: '/',
  Backslash: '\\',
  Semicolon: ';',
  Quote: "'",
  Backquote: '`',
  BracketLeft: '[',
  BracketRight: ']',
  ...Object.fromEntries(
    Array.from({ length: 12 }, (_, index) => [`F${index + 1}`, String.fromCharCode(0xe031 + index)]),
  ),
  ...Object.fromEntries(
    Array.from({ length: 10 }, (_, index) => [`Numpad${index}`, String.fromCharCode(0xe01a + index)]),
  ),
}

function keyValue(key: string): string {
  if ([...key].length === 1) return key
  const character = /^(?:Key|Digit)(\w)$/.exec(key)?.[1].toLowerCase()
  const value = NAMED_KEYS[key] ?? NAMED_KEYS[key.replace(/Left$/, '')] ?? character
  if (value === undefined) throw new TuttiError('TUTTI_UNKNOWN_KEY', `Unknown key: "${key}"`)
  return value
}

function whole({ x, y }: Point): Point {
  return { x: Math.floor(x), y: Math.floor(y) }
}

function actionsOf(step: InputStep): [ActionSource['type'], object[]] {
  const moveTo = (point: Point, duration = 0): object => ({
    type: 'pointerMove',
    origin: 'viewport',
    duration,
    ...whole(point),
  })
  switch (step.type) {
    case 'move':
      return ['pointer', [moveTo(step.to, ((step.steps ?? 1) - 1) * 16)]]
    case 'click': {
      const button = BUTTONS[step.button]
      const once = [
        { type: 'pointerDown', button },
        ...(step.delay ? [{ type: 'pause', duration: step.delay }] : []),
        { type: 'pointerUp', button },
      ]
      return ['pointer', [moveTo(step.at), ...Array.from({ length: step.count }, () => once).flat()]]
    }
    case 'press':
    case 'release':
      return [
        'pointer',
        [{ type: step.type === 'press' ? 'pointerDown' : 'pointerUp', button: BUTTONS[step.button ?? 'left'] }],
      ]
    case 'wheel':
      return [
        'wheel',
        [
          {
            type: 'scroll',
            origin: 'viewport',
            ...whole(step.at),
            deltaX: Math.round(step.delta.x),
            deltaY: Math.round(step.delta.y),
          },
        ],
      ]
    case 'keydown':
    case 'keyup':
      return ['key', [{ type: step.type === 'keydown' ? 'keyDown' : 'keyUp', value: keyValue(step.key) }]]
    case 'insert':
      return [
        'key',
        [...step.text]
          .map(character => (character === '\n' ? NAMED_KEYS.Enter : character))
          .flatMap(value => [
            { type: 'keyDown', value },
            { type: 'keyUp', value },
          ]),
      ]
  }
}

/** The steps as one call of "Perform Actions", in which each source pauses while another acts. */
export function toActionSources(steps: InputStep[], pointerId: string): ActionSource[] {
  const ticks = steps.map(actionsOf).flatMap(([type, actions]) => actions.map(action => ({ type, action })))
  return [...new Set(ticks.map(tick => tick.type))].map(type => ({
    type,
    id: type === 'pointer' ? pointerId : type,
    actions: ticks.map(tick => (tick.type === type ? tick.action : { type: 'pause', duration: 0 })),
  }))
}
