import { deserialize, serialize } from '@ungap/structured-clone'

const stringify = (value: unknown): string => JSON.stringify(serialize(value, { json: true, lossy: true }))

/**
 * How a page and the host write their messages. Cycles, maps, dates and patterns survive, and functions are dropped.
 */
export const pageWire = {
  serialize(message: { e?: unknown }): string {
    if (!message.e) return stringify(message)
    const { name, message: text = String(message.e), code } = message.e as Error & { code?: unknown }
    return stringify({ ...message, e: { name, message: text, code } })
  },
  deserialize: (text: unknown): unknown => deserialize(JSON.parse(String(text))),
  timeout: -1,
}
