import { withoutFrames } from '../../model/error.js'
import { type ImportEntry, withoutQuery } from '../../model/module-code.js'

const isNode20 = process.versions.node.startsWith('20.')

const [MISSING, INCOMPATIBLE] = isNode20
  ? ['ERR_IMPORT_ASSERTION_TYPE_MISSING', 'ERR_IMPORT_ASSERTION_TYPE_FAILED']
  : ['ERR_IMPORT_ATTRIBUTE_MISSING', 'ERR_IMPORT_ATTRIBUTE_TYPE_INCOMPATIBLE']

function refusal(code: string, message: string): Error {
  return Object.assign(withoutFrames(new TypeError(message)), { code })
}

/** The error that Node has for an import of `url` with these attributes, if it has one. */
export function refuseAttributes(url: string, written: Pick<ImportEntry, 'attributes' | 'asserts'>): Error | undefined {
  const isJson = url.startsWith('data:') ? url.startsWith('data:application/json') : withoutQuery(url).endsWith('.json')

  if (written.asserts && !isNode20) return withoutFrames(new SyntaxError("Unexpected identifier 'assert'"))
  const { type, ...others } = written.attributes ?? {}
  const [unknown] = Object.keys(others)
  if (unknown !== undefined)
    return refusal('ERR_IMPORT_ATTRIBUTE_UNSUPPORTED', `Import attribute "${unknown}" is not supported`)
  if (type === (isJson ? 'json' : undefined)) return undefined
  if (type === undefined) return refusal(MISSING, `Module "${url}" needs an import attribute of "type: json"`)
  return refusal(INCOMPATIBLE, `Module "${url}" is not of type "${type}"`)
}
