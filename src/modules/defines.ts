/** Vite's `define`, sorted by how each entry reaches a test. */
export interface Defines {
  /** Values that become globals, so that tests can change them. */
  values: Record<string, unknown>
  /** Code that Vite puts in place, and that also sets a global for the modules that Vite leaves alone. */
  expressions: Record<string, string>
  env: Record<string, unknown>
  /** Every entry as code, for a browser, where each becomes a global. */
  given: Record<string, string>
}

const ENV_KEY = /^(?:import\.meta|process)\.env\.(.+)$/

export function sortDefines(define: Record<string, unknown> = {}): Defines {
  const defines: Defines = { values: {}, expressions: {}, env: {}, given: {} }
  for (const [key, text] of Object.entries(define)) {
    defines.given[key] = typeof text === 'string' ? text : String(JSON.stringify(text))
    if (key === 'import.meta.vitest' || key === 'process.env' || key === 'process' || key === 'global') continue
    const parsed = parseDefine(text)
    const envName = ENV_KEY.exec(key)?.[1]
    if (parsed && envName) defines.env[envName] = parsed.value
    else if (parsed && !key.includes('.')) defines.values[key] = parsed.value
    else defines.expressions[key] = defines.given[key]
  }
  return defines
}

function parseDefine(text: unknown): { value: unknown } | undefined {
  try {
    return { value: typeof text === 'string' ? JSON.parse(text) : text }
  } catch {
    return undefined
  }
}
