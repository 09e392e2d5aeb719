import { fileURLToPath, pathToFileURL } from 'node:url'
import { encodedMappings, FlattenMap } from '@jridgewell/trace-mapping'
import { normalize } from 'pathe'
import type { FileInput } from '../model/inputs.js'
import { readInput } from './inputs/disk-inputs.js'

const COMMENT = /^\/[/*][#@]\s*sourceMappingURL=\s*(.+?)\s*(?:\*\/)?$/s

export interface OwnMap {
  /** With absolute paths for sources. */
  map?: object
  /** The file that was looked at for it, whether or not it held a map. */
  mapFile?: FileInput
}

/** The source map that a built file brings with it. A map that is missing or damaged only costs the positions. */
export async function readOwnMap(code: string, file: string): Promise<OwnMap> {
  const address = code.includes('sourceMappingURL=') ? await lastAddressIn(code) : undefined
  const base = address && pathToFileURL(file)
  if (!base) return {}
  if (address.startsWith('data:')) return { map: unlessDamaged(() => parseMap(dataOf(address), base)) }
  const url = unlessDamaged(() => new URL(address, base))
  const path = url && unlessDamaged(() => normalize(fileURLToPath(url)))
  if (!path) return {}
  const { input, content } = readInput(path)
  return { map: content && unlessDamaged(() => parseMap(new TextDecoder().decode(content), url)), mapFile: input }
}

/** Only a comment counts, and not a string that looks like one. */
async function lastAddressIn(code: string): Promise<string | undefined> {
  const { default: jsTokens } = await import('js-tokens')
  let address: string | undefined
  for (const { type, value } of jsTokens(code))
    if (type.endsWith('LineComment')) address = COMMENT.exec(value)?.[1] ?? address
  return address
}

function dataOf(address: string): string {
  const comma = address.indexOf(',')
  const data = decodeURIComponent(address.slice(comma + 1))
  return address.slice(0, comma).endsWith(';base64') ? Buffer.from(data, 'base64').toString() : data
}

function parseMap(text: string, url: URL): object {
  // A map may start with a line that keeps it from running as a script.
  const map = new FlattenMap(text.replace(/^\)\]\}.*/, ''), url.href)
  const sources = map.resolvedSources.map(source => (source.startsWith('file:') ? pathOf(source) : source))
  return { version: 3, sources, names: map.names, mappings: encodedMappings(map) }
}

/** Tools write a source's name as a path as often as they do as a URL, so a `%` may stand for itself. */
function pathOf(url: string): string {
  const escaped = url.replace(/%(?![\da-f]{2})|[#?]/gi, encodeURIComponent)
  return normalize(fileURLToPath(escaped))
}

function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}
