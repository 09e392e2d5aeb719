import { currentHost } from './host.js'
import { defineValue } from './properties.js'

const BOOLEAN_VARIABLES = new Set(['PROD', 'DEV', 'SSR'])

const globals = new Map<PropertyKey, PropertyDescriptor | undefined>()
const variables = new Map<string, unknown>()

export function stubGlobal(name: PropertyKey, value: unknown): void {
  if (!globals.has(name)) globals.set(name, Object.getOwnPropertyDescriptor(globalThis, name))
  defineValue(globalThis, name, value)
}

export function unstubAllGlobals(): void {
  for (const [name, original] of globals) {
    if (original) Reflect.defineProperty(globalThis, name, original)
    else Reflect.deleteProperty(globalThis, name)
  }
  globals.clear()
}

function setVariable(name: string, value: unknown): void {
  const { metaEnv } = currentHost()
  if (value === undefined) delete metaEnv[name]
  else metaEnv[name] = value
}

export function stubEnv(name: string, value: string | boolean | undefined): void {
  if (!variables.has(name)) variables.set(name, currentHost().metaEnv[name])
  if (BOOLEAN_VARIABLES.has(name)) setVariable(name, Boolean(value))
  else setVariable(name, value === undefined ? value : String(value))
}

export function unstubAllEnvs(): void {
  for (const [name, original] of variables) setVariable(name, original)
  variables.clear()
}
