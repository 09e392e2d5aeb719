import { isObjectOrFunction } from '../../model/kinds.js'

/** The attributes in the second argument of `import()`. */
export function attributesOf(options: unknown): Record<string, string> | undefined {
  if (options === undefined) return undefined
  if (!isObjectOrFunction(options)) throw new TypeError('The second argument of import() must be an object')
  const { with: attributes = options.assert } = options
  if (attributes === undefined) return undefined
  if (!isObjectOrFunction(attributes)) throw new TypeError("The 'with' option of import() must be an object")
  const entries = Object.entries(attributes)
  if (entries.some(([, value]) => typeof value !== 'string'))
    throw new TypeError('The value of an import attribute must be a string')
  return Object.fromEntries(entries) as Record<string, string>
}
