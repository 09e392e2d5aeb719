import { userCall } from '../awaited.js'
import { type Target, targetOf } from '../locators/engine.js'
import type { UserEvent } from '../types/user-event.js'
import { fill, focusForTyping, selectOptions, upload } from './fields.js'
import { Keyboard } from './keyboard.js'
import { followPointerInput, releaseHeldButtons } from './pointer-input.js'
import { click, dragAndDrop, hover, unhover, wheel } from './pointer.js'

type KeyboardMethods = 'setup' | 'cleanup' | 'pointer' | 'keyboard' | 'type' | 'tab' | 'copy' | 'cut' | 'paste'

function act(name: string, subject: unknown, work: (target: Target) => Promise<void>): Promise<void> {
  const target = targetOf(subject)
  return userCall(name, () => work(target), { target })
}

/** What can be done to an element. Locators have these too. */
export const actions: Omit<UserEvent, KeyboardMethods> = {
  click: (subject, options) => act('click', subject, target => click('locator.click', target, 1, options)),
  dblClick: (subject, options) => act('dblClick', subject, target => click('locator.dblClick', target, 2, options)),
  tripleClick: (subject, options) =>
    act('tripleClick', subject, target => click('locator.tripleClick', target, 3, options)),
  hover: (subject, options) => act('hover', subject, target => hover(target, options)),
  unhover: (subject, options) => act('unhover', subject, target => unhover(target, options)),
  wheel: (subject, options) => act('wheel', subject, target => wheel(target, options)),
  dragAndDrop: (subject, destination, options) =>
    act('dragAndDrop', subject, target => dragAndDrop(target, targetOf(destination), options)),
  fill: (subject, text, options) => act('fill', subject, target => fill('locator.fill', target, text, options)),
  clear: (subject, options) => act('clear', subject, target => fill('locator.clear', target, '', options)),
  selectOptions: (subject, values, options) =>
    act('selectOptions', subject, target => selectOptions(target, values, options)),
  upload: (subject, files, options) => act('upload', subject, target => upload(target, files, options)),
}

/** A `userEvent` with a keyboard of its own. */
export function createUserEvent(): UserEvent {
  const keyboard = new Keyboard()
  const press = (name: string, keys: string): Promise<void> => userCall(name, () => keyboard.type(keys))
  const shortcut = (name: string, key: string) => (): Promise<void> =>
    press(name, `{ControlOrMeta>}${key}{/ControlOrMeta}`)
  return {
    ...actions,
    setup: createUserEvent,
    cleanup: () => userCall('cleanup', () => releaseHeldButtons().then(() => keyboard.release())),
    pointer: input => userCall('pointer', () => followPointerInput(input, keyboard)),
    keyboard: text => press('keyboard', text),
    tab: options => press('tab', options?.shift ? '{Shift>}{Tab}{/Shift}' : '{Tab}'),
    copy: shortcut('copy', 'c'),
    cut: shortcut('cut', 'x'),
    paste: shortcut('paste', 'v'),
    type: (subject, text, options = {}) =>
      act('type', subject, async target => {
        if (!options.skipClick) await focusForTyping(target, options)
        await keyboard.type(text)
        if (!options.skipAutoClose) await keyboard.release()
      }),
  }
}
