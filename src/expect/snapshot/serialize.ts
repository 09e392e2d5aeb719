import type { Plugin } from 'pretty-format'
import { TuttiError } from '../../model/error.js'
import { mockFunction } from '../../text/print-plugins.js'
import { type FormatOptions, printWithin } from '../../text/print.js'
import { isAsymmetric, isObject } from '../equality/kinds.js'
import { normalizeNewlines } from './file-format.js'

/** Prints the values that it recognises in snapshots. */
export type SnapshotSerializer = Plugin

const BUDGET = { values: 2_000_000, characters: 2 ** 27 }

export const serializers: SnapshotSerializer[] = [mockFunction]

/** Adds a serializer, which is asked before the earlier ones. */
export function addSerializer(serializer: SnapshotSerializer): void {
  serializers.unshift(serializer)
}

/** The serializers, in the order that they are asked. */
export function getSerializers(): SnapshotSerializer[] {
  return [...serializers]
}

export function serialize(value: unknown, format: FormatOptions | undefined): string {
  const defaults = {
    indent: 2,
    escapeRegex: true,
    escapeString: false,
    printFunctionName: false,
    printBasicPrototype: false,
  }
  const plugins = [...(format?.plugins ?? []), ...serializers]
  const text = printWithin(value, { ...defaults, ...format, plugins }, BUDGET)
  if (text !== undefined) return normalizeNewlines(text)
  // A snapshot that was cut short would accept values that differ.
  const advice = 'Take a snapshot of a part, or set snapshotFormat.maxDepth.'
  throw new TuttiError('VALUE_TOO_LARGE', `The value is too large or too deeply nested for a snapshot. ${advice}`)
}

/** A copy of `value` in which the property matchers stand for what they matched. */
export function withPropertyMatchers(value: unknown, properties: unknown): unknown {
  if (!isObject(value) || !isObject(properties) || isAsymmetric(properties) || '$$typeof' in properties)
    return properties
  if (Array.isArray(value))
    return Array.isArray(properties) ? value.map((item, index) => withPropertyMatchers(item, properties[index])) : value
  if (Object.prototype.toString.call(properties) !== '[object Object]') return properties
  const replace = (key: string): unknown => withPropertyMatchers(Reflect.get(value, key), Reflect.get(properties, key))
  const replaced = Object.keys(properties).map(key => [key, replace(key)])
  return { ...value, ...Object.fromEntries(replaced) }
}

/** Removes the indentation that an inline snapshot has only because of where it stands. */
export function stripSnapshotIndentation(snapshot: string): string {
  const indentation = /^([^\S\n]*)\S/m.exec(snapshot)?.[1]
  const lines = snapshot.split('\n')
  if (!indentation || lines.length <= 2 || lines[0].trim() !== '' || lines.at(-1)!.trim() !== '') return snapshot
  const body = lines.slice(1, -1)
  if (body.some(line => line !== '' && !line.startsWith(indentation))) return snapshot
  return ['', ...body.map(line => line.slice(indentation.length)), ''].join('\n')
}
