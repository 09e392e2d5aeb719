import type { MatcherState } from '../../expect/types/matcher.js'
import { stringify } from '../../text/print.js'
import { CHECKABLE, comparison, type DomMatcher } from './verdict.js'

function valueOf(element: Element): unknown {
  if (element.matches('select')) {
    const values = Array.from((element as HTMLSelectElement).selectedOptions, option => option.value)
    return (element as HTMLSelectElement).multiple ? values : values[0]
  }
  const { type, value, checked } = element as HTMLInputElement
  if (element.matches('input') && type === 'number') return value === '' ? null : Number(value)
  if (element.matches('input') && type === 'checkbox') return checked
  return value ?? (element.hasAttribute('aria-valuenow') ? Number(element.getAttribute('aria-valuenow')) : undefined)
}

function isFilled(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : value === 0 || Boolean(value)
}

/** Radio buttons give the checked one's value, and several checkboxes those of all that are checked. */
function valueOfGroup(fields: HTMLInputElement[]): unknown {
  if (new Set(fields.map(({ type }) => type)).size > 1)
    throw new Error('Multiple form elements with the same name must be of the same type')
  const checked = fields.filter(field => field.checked).map(({ value }) => value)
  if (fields[0].type === 'radio') return checked[0]
  if (fields.length === 1) return valueOf(fields[0])
  return fields[0].type === 'checkbox' ? checked : fields.map(({ value }) => value)
}

/** The order of several values does not matter. */
function isSame(matcher: MatcherState, actual: unknown, expected: unknown): boolean {
  if (!Array.isArray(actual) || !Array.isArray(expected)) return matcher.equals(actual, expected, matcher.customTesters)
  const unmatched = [...actual]
  for (const one of expected) {
    const index = unmatched.findIndex(other => matcher.equals(other, one))
    if (index < 0) return false
    unmatched.splice(index, 1)
  }
  return unmatched.length === 0
}

/** Matchers for the values of fields. */
export const formMatchers: Record<string, DomMatcher> = {
  toHaveValue(element, expected?: unknown) {
    if (element.matches(CHECKABLE)) {
      throw new Error(
        'input with type=checkbox or type=radio cannot be used with .toHaveValue(). ' +
          'Use .toBeChecked() for type=checkbox or .toHaveFormValues() instead',
      )
    }
    const value = valueOf(element)
    const pass = expected === undefined ? isFilled(value) : isSame(this, value, expected)
    return comparison(pass, 'have value', expected === undefined ? '(any)' : stringify(expected), stringify(value))
  },
  toHaveDisplayValue(element, expected: string | number | RegExp | (string | number | RegExp)[]) {
    if (!element.matches('input, textarea, select') || element.matches(CHECKABLE)) {
      throw new Error(
        '.toHaveDisplayValue() supports only input, textarea or select elements, ' +
          'and no checkbox or radio button. Use another matcher.',
      )
    }
    const shown = element.matches('select')
      ? Array.from((element as HTMLSelectElement).selectedOptions, option => option.text)
      : [(element as HTMLInputElement).value]
    const wanted = [expected].flat()
    const pass =
      wanted.length === shown.length &&
      wanted.every(one => shown.some(text => (one instanceof RegExp ? text.search(one) >= 0 : text === String(one))))
    return comparison(pass, 'have display value', expected, shown)
  },
  toHaveFormValues(element, expected: Record<string, unknown>) {
    if (!element.matches('form, fieldset'))
      throw new Error('toHaveFormValues must be called on a form or a fieldset element')
    const fields = [...(element as HTMLFormElement).elements] as HTMLInputElement[]
    const values = Object.fromEntries(
      Object.keys(expected).map(name => {
        const group = fields.filter(field => field.name?.replace(/\[\]$/, '') === name)
        return [name, group.length > 0 ? valueOfGroup(group) : undefined]
      }),
    )
    return comparison(
      Object.keys(expected).every(name => isSame(this, values[name], expected[name])),
      'have form values',
      expected,
      values,
    )
  },
}
