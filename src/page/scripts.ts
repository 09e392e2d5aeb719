import { moduleUrlOf, SCRIPT_PREFIX } from '../model/page-protocol.js'
import { currentPage } from './current-page.js'

// Taken before any test runs, since tests spy on them.
const createElement = document.createElement.bind(document)
const { appendChild, removeChild } = Node.prototype
const [listen, unlisten] = [addEventListener.bind(globalThis), removeEventListener.bind(globalThis)]
const { origin } = location

export function urlOf(id: string): string {
  const { base = '/' } = currentPage().setup.config
  return moduleUrlOf(id, origin + (base.startsWith('/') ? base : '/'))
}

/**
 * Evaluates an expression. A script element, unlike `eval`, gets the code that the browser compiled for an earlier
 * frame.
 */
export function evaluateScript<T>(code: string, url: string): T {
  const script: HTMLScriptElement & { result?: T } = createElement('script')
  let failure: unknown
  const onError = (event: ErrorEvent): void => {
    event.stopImmediatePropagation()
    event.preventDefault()
    failure = event.error
  }
  script.text = `${SCRIPT_PREFIX}${code}\n//# sourceURL=${url}`
  listen('error', onError, true)
  appendChild.call(document.documentElement, script)
  removeChild.call(document.documentElement, script)
  unlisten('error', onError, true)
  if (script.result) return script.result
  throw new SyntaxError(
    `The browser could not compile ${url}: ` +
      `${(failure as Error | undefined)?.message ?? 'the page forbids inline scripts'}`,
  )
}
