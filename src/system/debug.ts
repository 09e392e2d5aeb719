import { debuglog, format } from 'node:util'

/** Prints one line, in the manner of `console.error`. */
export type Debug = (message: unknown, ...values: unknown[]) => void

function isNamed(namespace: string, patterns: string[]): boolean {
  return patterns.some(name => (name.endsWith('*') ? namespace.startsWith(name.slice(0, -1)) : name === namespace))
}

/**
 * A function that prints to standard error, if the `DEBUG` or `NODE_DEBUG` variable names the namespace. Call it with
 * `?.`, so that its arguments cost nothing while it is off.
 */
export function createDebug(namespace: string, print = (line: string): void => console.error(line)): Debug | undefined {
  const patterns = process.env.DEBUG?.split(/[\s,]+/) ?? []
  const excluded = patterns.filter(name => name.startsWith('-')).map(name => name.slice(1))
  const isOn = debuglog(namespace).enabled || (isNamed(namespace, patterns) && !isNamed(namespace, excluded))
  return isOn ? (message, ...values) => print(`${namespace} ${format(message, ...values)}`) : undefined
}
