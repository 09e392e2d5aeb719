import { runInThisContext } from 'node:vm'
import { TuttiError } from '../model/error.js'
import type { ProjectSetup } from '../model/worker-protocol.js'

/** Makes a global of each `define` entry. */
export function setDefines({ config, defineExpressions }: ProjectSetup): void {
  for (const [name, value] of Object.entries(config.defines))
    Reflect.set(globalThis, name, typeof value === 'object' ? structuredClone(value) : value)
  for (const [name, code] of Object.entries(defineExpressions)) {
    if (name.startsWith('import.meta.') || name === code) continue
    const path = name.split('.')
    let owner = globalThis as Record<string, unknown>
    for (const key of path.slice(0, -1)) owner = (owner[key] ??= {}) as Record<string, unknown>
    try {
      owner[path[path.length - 1]] = runInThisContext(`(${code})`)
    } catch (cause) {
      throw new TuttiError(
        'TUTTI_INVALID_DEFINE',
        `The define "${name}" is not valid code: ${code}\nFor a string, use JSON.stringify().`,
        { cause },
      )
    }
  }
}
