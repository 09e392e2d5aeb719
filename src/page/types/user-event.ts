import type { Locator, SelectorOptions } from './locator.js'

/** What an action is aimed at. */
type Subject = Element | Locator

/** A point in an element, in pixels. */
interface Position {
  /** From its left edge. */
  x: number
  /** From its top edge. */
  y: number
}

/** Options of `fill`. */
export interface UserEventFillOptions extends SelectorOptions {
  /** Acts without waiting for the element to be visible, enabled and uncovered. */
  force?: boolean
}

/** Options of `clear`. */
export interface UserEventClearOptions extends UserEventFillOptions {}

/** Options of `selectOptions`. */
export interface UserEventSelectOptions extends UserEventFillOptions {}

/** Options of `upload`. */
export interface UserEventUploadOptions extends SelectorOptions {}

/** What the actions of the mouse have in common. */
interface PointerOptions extends UserEventFillOptions {
  /** From the top left corner of the element's padding box. By default the pointer goes to the middle. */
  position?: Position
  /** Keys that are held meanwhile. */
  modifiers?: ('Alt' | 'Control' | 'ControlOrMeta' | 'Meta' | 'Shift')[]
  /** Only waits until the action could be done. */
  trial?: boolean
}

/** Options of `hover` and `unhover`. */
export interface UserEventHoverOptions extends PointerOptions {
  /** Pixels to the right of the middle. */
  xOffset?: number
  /** Pixels below the middle. */
  yOffset?: number
}

/** Options of `click`. */
export interface UserEventClickOptions extends PointerOptions {
  /** The mouse button, by name or number. */
  button?: 'left' | 'middle' | 'right' | 0 | 1 | 2
  /** How many clicks. */
  clickCount?: number
  /** Milliseconds between pressing and releasing. */
  delay?: number
  /** The same, as WebdriverIO names it. */
  duration?: number
  /** In how many moves the pointer gets there. */
  steps?: number
  /** Pixels to the right of the middle. */
  x?: number
  /** Pixels below the middle. */
  y?: number
}

/** Options of `dblClick`. */
export interface UserEventDoubleClickOptions extends Omit<UserEventClickOptions, 'clickCount'> {}

/** Options of `tripleClick`. */
export interface UserEventTripleClickOptions extends UserEventClickOptions {}

/** Options of `dragAndDrop`. */
export interface UserEventDragAndDropOptions extends Omit<PointerOptions, 'position' | 'modifiers'> {
  /** Where the source is grabbed, from its top left corner. */
  sourcePosition?: Position
  /** Where it is dropped, from the target's top left corner. */
  targetPosition?: Position
  /** Pixels to the right of the source's middle. */
  sourceX?: number
  /** Pixels below it. */
  sourceY?: number
  /** Pixels to the right of the target's middle. */
  targetX?: number
  /** Pixels below it. */
  targetY?: number
  /** In how many moves the pointer gets there. */
  steps?: number
  /** About how many milliseconds the move takes. */
  duration?: number
}

/** What both forms of `wheel` take. */
export interface UserEventWheelBaseOptions extends SelectorOptions {
  /** How often the wheel turns. */
  times?: number
}

/** A turn of the wheel by pixels. */
export interface UserEventWheelDeltaOptions extends UserEventWheelBaseOptions {
  /** Pixels to the right and down. */
  delta: { x: number; y?: number } | { x?: number; y: number }
  /** Not together with `delta`. */
  direction?: undefined
}

/** A turn of the wheel by 100 pixels. */
export interface UserEventWheelDirectionOptions extends UserEventWheelBaseOptions {
  /** Where to. */
  direction: 'up' | 'down' | 'left' | 'right'
  /** Not together with `direction`. */
  delta?: undefined
}

/** Options of `wheel`. */
export type UserEventWheelOptions = UserEventWheelDeltaOptions | UserEventWheelDirectionOptions

/** Options of `tab`. */
export interface UserEventTabOptions {
  /** Goes backwards. */
  shift?: boolean
}

/** Options of `type`. */
export interface UserEventTypeOptions extends SelectorOptions {
  /** Types into whatever has the focus. */
  skipClick?: boolean
  /** Leaves the keys down that the text holds. */
  skipAutoClose?: boolean
}

/** One thing that `pointer` does: a move, and then the keys. */
interface PointerAction {
  /** Buttons and keys, such as `[MouseLeft]`, `[MouseRight>]`, `[/MouseRight]` or `{Shift>}`. */
  keys?: string
  /** The element to move to. */
  target?: Subject
  /** The point to move to, from the top left corner of the target or, without one, of the viewport. */
  coords?: Partial<Position>
}

/** What `pointer` does. A string stands for `{ keys }`. */
export type UserEventPointerInput = string | PointerAction | readonly (string | PointerAction)[]

/** The same, as a list of objects with whole points. */
export type UserEventPointerInputNormalized = readonly (PointerAction & { coords?: Position })[]

/** The mouse and the keyboard. An action waits until its element can take it. */
export interface UserEvent {
  /** Gives another instance, which holds its own keys. */
  setup: () => UserEvent
  /** Moves the pointer, and presses and releases its buttons. */
  pointer: (input: UserEventPointerInput) => Promise<void>
  /** Releases the keys and buttons that are held. It happens by itself before each test. */
  cleanup: () => Promise<void>
  /** Clicks an element. */
  click: (element: Subject, options?: UserEventClickOptions) => Promise<void>
  /** Clicks it twice. */
  dblClick: (element: Subject, options?: UserEventDoubleClickOptions) => Promise<void>
  /** Clicks it three times. */
  tripleClick: (element: Subject, options?: UserEventTripleClickOptions) => Promise<void>
  /** Turns the wheel over it. */
  wheel: (element: Subject, options: UserEventWheelOptions) => Promise<void>
  /** Moves the pointer onto it. */
  hover: (element: Subject, options?: UserEventHoverOptions) => Promise<void>
  /** Moves the pointer off it. */
  unhover: (element: Subject, options?: UserEventHoverOptions) => Promise<void>
  /** Drags one element onto another. */
  dragAndDrop: (source: Subject, target: Subject, options?: UserEventDragAndDropOptions) => Promise<void>
  /** Replaces the text of a field. The text is taken literally. */
  fill: (element: Subject, text: string, options?: UserEventFillOptions) => Promise<void>
  /** Empties a field. */
  clear: (element: Subject, options?: UserEventClearOptions) => Promise<void>
  /** Chooses options of a `select`, by value, label or element. */
  selectOptions: (
    element: Subject,
    values: HTMLElement | HTMLElement[] | Locator | Locator[] | string | string[],
    options?: UserEventSelectOptions,
  ) => Promise<void>
  /** Gives files to a file input. A path starts from the project's root. */
  upload: (
    element: Subject,
    files: File | File[] | string | string[],
    options?: UserEventUploadOptions,
  ) => Promise<void>
  /** Presses keys, in Testing Library's syntax: `a`, `{Enter}`, `[KeyQ]`, `{Shift>}`, `{/Shift}`. */
  keyboard: (text: string) => Promise<void>
  /** Focuses an element, and presses keys in the same syntax. */
  type: (element: Subject, text: string, options?: UserEventTypeOptions) => Promise<void>
  /** Presses Tab. */
  tab: (options?: UserEventTabOptions) => Promise<void>
  /** Copies the selection. */
  copy: () => Promise<void>
  /** Cuts the selection. */
  cut: () => Promise<void>
  /** Pastes the clipboard. */
  paste: () => Promise<void>
}
