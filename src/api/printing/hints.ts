const OF_WINDOW = /^(?:document|window|self|location|navigator|(?:local|session)Storage|DOMParser|(?:HTML\w*)?Element)$/
const OF_TESTS = /^(?:test|it|describe|suite|expect|assert|vi|(?:before|after)(?:All|Each))$/

/** What to do about an error that a missing option usually causes. */
export function hintFor(error: unknown): string | undefined {
  const { name, message } = Object(error) as Partial<Error>
  const missing = name === 'ReferenceError' && /^(\w+) is not defined$/.exec(String(message))?.[1]
  if (!missing) return undefined
  if (OF_WINDOW.test(missing))
    return (
      `"${missing}" needs a DOM. Set test.environment to "jsdom" or "happy-dom", ` +
      'or begin the file with: // @vitest-environment jsdom'
    )
  if (OF_TESTS.test(missing)) return `Add import { ${missing} } from 'vitest', or set test.globals to true.`
  return missing === 'jest' ? `Use "vi" in place of "jest": import { vi } from 'vitest'.` : undefined
}
