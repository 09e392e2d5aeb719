import { getAriaChecked, getAriaCheckedRoles, getAriaDisabled, getAriaRole, isElementVisible } from 'ivya/utils'
import { CHECKABLE, comparison, type DomMatcher, state } from './verdict.js'

const REQUIRABLE_ROLES = /^(?:checkbox|combobox|gridcell|listbox|radiogroup|spinbutton|textbox|tree)$/
const NEVER_REQUIRED = /^(?:color|hidden|range|submit|image|reset)$/

function isDisabled(element: Element): boolean {
  return (
    element.matches(':disabled') ||
    getAriaDisabled(element) ||
    (element.localName.includes('-') && element.hasAttribute('disabled'))
  )
}

function isInvalid(element: Element): boolean {
  const declared = element.getAttribute('aria-invalid')
  return (
    (declared !== null && declared !== 'false') ||
    (element.matches('form, input, select, textarea') && element.matches(':invalid'))
  )
}

function isRequired(element: Element): boolean {
  const isField =
    element.matches('select, textarea') ||
    (element.matches('input') && !NEVER_REQUIRED.test((element as HTMLInputElement).type))
  if (isField && element.hasAttribute('required')) return true
  return (
    element.getAttribute('aria-required') === 'true' && (isField || REQUIRABLE_ROLES.test(getAriaRole(element) ?? ''))
  )
}

function activeElementIn(element: Element): Element | null {
  return (element.getRootNode() as Document | ShadowRoot).activeElement ?? null
}

/** Matchers for what an element is. */
export const stateMatchers: Record<string, DomMatcher> = {
  toBeVisible: element => state(element, element.isConnected && isElementVisible(element), 'visible'),
  toBeDisabled: element => state(element, isDisabled(element), 'disabled'),
  toBeEnabled: element => state(element, !isDisabled(element), 'enabled'),
  toBeInvalid: element => state(element, isInvalid(element), 'currently invalid'),
  toBeValid: element => state(element, !isInvalid(element), 'currently valid'),
  toBeRequired: element => state(element, isRequired(element), 'required'),
  toBeEmptyDOMElement: element =>
    comparison(
      [...element.childNodes].every(node => node.nodeType === Node.COMMENT_NODE),
      'be empty',
      '""',
      element.innerHTML,
    ),
  toHaveFocus: element =>
    comparison(activeElementIn(element) === element, 'have focus', element, activeElementIn(element)),
  toHaveRole: (element, role: string) =>
    comparison(getAriaRole(element) === role, 'have role', role, getAriaRole(element)),
  toBeChecked(element) {
    const isAria =
      getAriaCheckedRoles().includes(getAriaRole(element) ?? '') &&
      /^(?:true|false|mixed)$/.test(element.getAttribute('aria-checked') ?? '')
    if (element.matches(CHECKABLE)) return state(element, (element as HTMLInputElement).checked, 'checked')
    if (isAria) return state(element, getAriaChecked(element) === true, 'checked')
    const roles = getAriaCheckedRoles()
      .map(role => `role="${role}"`)
      .join(', ')
    throw new Error(
      `only inputs with type="checkbox" or type="radio" or elements with ${roles} and a valid ` +
        'aria-checked attribute can be used with .toBeChecked(). Use .toHaveValue() instead',
    )
  },
  toBePartiallyChecked(element) {
    if (!element.matches('input[type=checkbox i], [role=checkbox], [role=menuitemcheckbox]')) {
      throw new Error(
        'only inputs with type="checkbox" or elements with role="checkbox" and a valid ' +
          'aria-checked attribute can be used with .toBePartiallyChecked(). Use .toHaveValue() instead',
      )
    }
    return state(
      element,
      (element as HTMLInputElement).indeterminate === true || element.getAttribute('aria-checked') === 'mixed',
      'partially checked',
    )
  },
}

/** The share of the element that the viewport shows. */
export function visibleRatio(element: Element): Promise<number> {
  return new Promise(resolve => {
    const observer = new IntersectionObserver(([entry]) => {
      observer.disconnect()
      resolve(entry.intersectionRatio)
    })
    observer.observe(element)
  })
}
