import { stripVTControlCharacters } from 'node:util'

/** An element. Attributes that are `undefined` are left out, and a string child is text. */
export interface XmlElement {
  name: string
  attributes?: Record<string, string | number | undefined>
  children?: (XmlElement | string)[]
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&apos;' }
/** XML 1.0 has no way to write these, not even as references. */
const FORBIDDEN = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu

function escapeText(text: string): string {
  return stripVTControlCharacters(text)
    .replace(FORBIDDEN, '')
    .replace(/[&<>"']/g, character => ENTITIES[character])
}

function escapeAttribute(value: string | number): string {
  // A parser would turn these into spaces.
  return escapeText(String(value)).replace(/[\t\n\r]/g, character => `&#${character.charCodeAt(0)};`)
}

export function printXml({ name, attributes = {}, children }: XmlElement, indentation = ''): string {
  const printed = Object.entries(attributes)
    .map(([key, value]) => (value === undefined ? '' : ` ${key}="${escapeAttribute(value)}"`))
    .join('')
  if (!children) return `${indentation}<${name}${printed}/>`
  const content = children.map(child =>
    typeof child === 'string' ? escapeText(child) : printXml(child, `${indentation}    `),
  )
  return [`${indentation}<${name}${printed}>`, ...content, `${indentation}</${name}>`].join('\n')
}
