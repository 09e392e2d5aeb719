import { isElementVisible } from 'ivya/utils'
import { host } from '../current-page.js'
import { describeElement, type Found, type Target, targetOf } from '../locators/engine.js'
import { Obstacle, waitFor } from '../locators/wait.js'
import type { UserEventFillOptions, UserEventUploadOptions } from '../types/user-event.js'
import { perform, stroke } from './perform.js'
import { isDisabled } from './pointer.js'

const TYPED_INPUTS = /^(?:text|email|number|password|search|tel|url)$/
/** These have a picker instead of text, so their value is set. */
const PICKED_INPUTS = /^(?:color|date|time|datetime-local|month|range|week)$/

/** A label stands for its control. */
function controlOf(element: Found): HTMLElement {
  const isControl = element.matches('input, textarea, select') || (element as HTMLElement).isContentEditable
  return (isControl ? element : (element.closest('label')?.control ?? element)) as HTMLElement
}

function obstacleOf(element: Element, force: boolean | undefined): Obstacle | undefined {
  if (force) return undefined
  if (!isElementVisible(element)) return new Obstacle('the element is not visible')
  if (isDisabled(element)) return new Obstacle('the element is not enabled')
  return element.matches('input[readonly], textarea[readonly], [aria-readonly=true]')
    ? new Obstacle('the element is not editable')
    : undefined
}

function announceChange(element: Element): void {
  element.dispatchEvent(new Event('input', { bubbles: true, composed: true }))
  element.dispatchEvent(new Event('change', { bubbles: true }))
}

function setPickedValue(input: HTMLInputElement, text: string): void {
  const value = input.type === 'color' ? text.trim().toLowerCase() : text.trim()
  input.focus()
  // Past the setter that React puts on the element, which would hide the change from it.
  Reflect.set(Object.getPrototypeOf(input), 'value', value, input)
  if (value && input.value !== value)
    throw new Error(`Malformed value "${text}" for an input of the type "${input.type}".`)
  announceChange(input)
}

function selectContent(element: HTMLElement): void {
  element.focus()
  if (element.matches('input, textarea')) (element as HTMLInputElement).select()
  else element.ownerDocument.getSelection()!.selectAllChildren(element)
}

export async function fill(
  action: string,
  target: Target,
  text: string,
  options: UserEventFillOptions = {},
): Promise<void> {
  if (typeof text !== 'string') throw new TypeError(`${action}: expected a string, but got ${typeof text}.`)
  const field = await waitFor(action, target, options, found => {
    const element = controlOf(found)
    if (element.matches('input, textarea') || element.isContentEditable)
      return obstacleOf(element, options.force) ?? element
    throw new Error(
      `${action}: Element is not an <input>, <textarea> or [contenteditable] element: ${describeElement(element)}`,
    )
  })
  const type = field.matches('input') ? (field as HTMLInputElement).type : 'text'
  if (PICKED_INPUTS.test(type)) return setPickedValue(field as HTMLInputElement, text)
  if (!TYPED_INPUTS.test(type)) throw new Error(`${action}: Input of type "${type}" cannot be filled`)
  if (type === 'number' && Number.isNaN(Number(text)))
    throw new Error(`${action}: Cannot type text into input[type=number]`)
  selectContent(field)
  await perform(text ? [{ type: 'insert', text }] : stroke('Delete'))
}

/** Gives the element the focus, with the caret after its text unless it had the focus already. */
export async function focusForTyping(target: Target, options: UserEventFillOptions): Promise<void> {
  const element = await waitFor('userEvent.type', target, options, controlOf)
  if (element.matches(':focus')) return
  element.focus()
  const field = element as HTMLInputElement
  if (typeof field.selectionStart === 'number') field.setSelectionRange(field.value.length, field.value.length)
  else if (element.isContentEditable) element.ownerDocument.getSelection()!.collapse(element, element.childNodes.length)
  else if (element.matches('input') && TYPED_INPUTS.test(field.type))
    element.ownerDocument.getSelection()!.modify('move', 'forward', 'documentboundary')
}

function findOption(select: HTMLSelectElement, wanted: unknown): HTMLOptionElement | undefined {
  const options = [...select.options]
  if (typeof wanted === 'string')
    return options.find(({ value }) => value === wanted) ?? options.find(({ label }) => label === wanted)
  const element = targetOf(wanted).find()
  return options.find(option => option === element)
}

function obstacleAmong(chosen: (HTMLOptionElement | undefined)[], force: boolean | undefined): Obstacle | undefined {
  if (chosen.includes(undefined)) return new Obstacle('it lacks some of the options')
  return !force && chosen.some(option => option!.matches(':disabled'))
    ? new Obstacle('an option is disabled')
    : undefined
}

export function selectOptions(target: Target, values: unknown, options: UserEventFillOptions = {}): Promise<void> {
  return waitFor('locator.selectOptions', target, options, found => {
    const select = controlOf(found) as HTMLSelectElement
    if (!select.matches('select'))
      throw new Error(`locator.selectOptions: Element is not a <select> element: ${describeElement(select)}`)
    const chosen = (Array.isArray(values) ? values : [values])
      .slice(0, select.multiple ? undefined : 1)
      .map(wanted => findOption(select, wanted))
    const obstacle = obstacleOf(select, options.force) ?? obstacleAmong(chosen, options.force)
    if (obstacle) return obstacle
    select.selectedIndex = -1
    for (const option of chosen) option!.selected = true
    announceChange(select)
  })
}

async function toFile(given: File | string): Promise<File> {
  if (typeof given !== 'string') return given
  const { name, type, base64 } = await host.readUpload(given)
  return new File([Uint8Array.from(atob(base64), character => character.charCodeAt(0))], name, { type })
}

export async function upload(
  target: Target,
  given: File | string | (File | string)[],
  options: UserEventUploadOptions = {},
): Promise<void> {
  const files = await Promise.all([given].flat().map(toFile))
  const input = (await waitFor('locator.upload', target, options, controlOf)) as HTMLInputElement
  if (!input.matches('input[type=file i]'))
    throw new Error(`locator.upload: Element is not an <input type="file">: ${describeElement(input)}`)
  if (files.length > 1 && !input.multiple && !input.webkitdirectory)
    throw new Error('locator.upload: Non-multiple file input can only accept single file')
  const transfer = new DataTransfer()
  for (const file of files) transfer.items.add(file)
  input.files = transfer.files
  announceChange(input)
}
