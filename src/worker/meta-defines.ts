const PREFIX = 'import.meta.'
const { parse } = JSON

/** The `define` entries for members of `import.meta` whose code is a plain value, if there are any. */
export function metaDefinesOf(expressions: Record<string, string>): Record<string, unknown> | undefined {
  let values: Record<string, unknown> | undefined
  for (const [name, code] of Object.entries(expressions)) {
    if (!name.startsWith(PREFIX)) continue
    try {
      values = { ...values, [name.slice(PREFIX.length)]: parse(code) }
    } catch {
      // Other code means something only in the module that Vite puts it in.
    }
  }
  return values
}
