import { pathToFileURL } from 'node:url'
import { deserialize, serialize } from 'node:v8'
import { isPlain } from '../../config/values.js'
import { escapeRegExp } from '../../model/escape-regexp.js'
import type { ImportDuration } from '../../model/events.js'
import type { Trace } from '../../model/incremental/trace.js'
import type { Recording } from '../../model/recording.js'
import { remember } from '../../model/remember.js'
import type { Task } from '../../model/task.js'
import { locationOf } from '../../system/platform.js'

/** What a file told reporters, and what it wrote past them. */
export interface Report {
  recording: Recording
  output: Trace['output']
  /** A file may have thousands, and few reporters ask. */
  importDurations: () => Durations
}

type Durations = Record<string, ImportDuration>
type DurationRow = [path: string, self: number, total: number, external: boolean, importer: number | string | null]

type Variables = Record<string, string | undefined>

/** The key of an object that stands for a value which JSON lacks. */
const BOXED = '$v8'

/** A shorter value may be anywhere by chance, and is no secret. */
const SHORTEST_HIDDEN = 5

// JSON text has no control characters of its own.
// oxlint-disable-next-line no-control-regex
const HIDDEN = /\u0001([^\u0002]*)\u0002/g

/** Reporters may tell a member of `meta` that is `undefined` from one that is not there. */
function toJson(value: unknown, isMeta: boolean, above: unknown[]): unknown {
  const isNumber = Number.isFinite(value) && !Object.is(value, -0)
  if (isNumber || value === null || typeof value === 'string' || typeof value === 'boolean') return value
  if (value === undefined && !isMeta) return value
  const isWalked = !above.includes(value) && (Array.isArray(value) || (isPlain(value) && !(BOXED in value)))
  if (!isWalked) return { [BOXED]: serialize(value).toString('base64') }
  const path = [...above, value]
  if (Array.isArray(value)) return Array.from(value, item => toJson(item, isMeta || item === undefined, path))
  const entries = Object.entries(value as object)
  return Object.fromEntries(entries.map(([key, member]) => [key, toJson(member, isMeta || key === 'meta', path)]))
}

function openBoxes(value: unknown): unknown {
  if (isPlain(value) && BOXED in value) return deserialize(Buffer.from(value[BOXED] as string, 'base64'))
  if (Array.isArray(value)) return value.map(openBoxes)
  return isPlain(value) ? Object.fromEntries(Object.entries(value).map(([key, one]) => [key, openBoxes(one)])) : value
}

/** The run gives each task its file and its suite again. */
function withoutLinks(task: Task): object {
  const { file: _file, suite: _suite, ...own } = task
  return task.type === 'suite' ? { ...own, tasks: task.tasks.map(withoutLinks) } : own
}

/** An event as text. Call it before the run gets the event, and changes it. */
export function packEvent(event: Recording[number]): string {
  return JSON.stringify(toJson('file' in event ? { ...event, file: withoutLinks(event.file) } : event, false, []))
}

/** The ways to write the root. Only on Windows do the first two differ. */
function spellingsOf(root: string): Record<string, string> {
  return { native: locationOf(root).filename, root, url: pathToFileURL(root).href }
}

/** What is kept out of a record, by the name that stands in its place. A replay knows the same again. */
function hiddenTexts(root: string, variables: Variables): Map<string, string> {
  const texts: [string, string | undefined][] = [
    ...Object.entries(variables).map(([name, value]): [string, string | undefined] => [`$${encodeURI(name)}`, value]),
    ...Object.entries(spellingsOf(root)),
  ]
  const long = texts.filter(([, text]) => text !== undefined && text.length >= SHORTEST_HIDDEN)
  return new Map(long.map(([name, text]) => [name, JSON.stringify(text).slice(1, -1)]))
}

function packDurations(durations: Durations): DurationRow[] {
  const numbers = new Map(Object.keys(durations).map((path, index) => [path, index]))
  const short = (time: number): number => Math.round(time * 1000) / 1000
  return Object.entries(durations).map(([path, { selfTime, totalTime, external, importer }]) => {
    return [path, short(selfTime), short(totalTime), external === true, numbers.get(importer!) ?? importer ?? null]
  })
}

function unpackDurations(rows: DurationRow[]): Durations {
  const pathOf = (importer: DurationRow[4]): string | undefined =>
    typeof importer === 'number' ? rows[importer][0] : (importer ?? undefined)
  return Object.fromEntries(
    rows.map(([path, selfTime, totalTime, external, by]) => [
      path,
      { selfTime, totalTime, external, importer: pathOf(by) },
    ]),
  )
}

/** What a report is made of. */
export interface ReportParts {
  /** As `packEvent` gives them. */
  events: string[]
  output: Trace['output']
  importDurations: Durations
}

/** Two JSON texts with a tab between them. `variables` are those that the file read. */
export function packReport(parts: ReportParts, root: string, variables: Variables): string {
  const [output, durations] = [parts.output, packDurations(parts.importDurations)].map(part => JSON.stringify(part))
  const text = `{"recording":[${parts.events.join()}],"output":${output}}\t${durations}`
  const names = new Map([...hiddenTexts(root, variables)].map(([name, hidden]) => [hidden, name]))
  if (names.size === 0) return text
  const patterns = [...names]
    .sort(([a], [b]) => b.length - a.length)
    .map(([hidden, name]) => escapeRegExp(hidden) + (name.startsWith('$') ? '' : '(?![\\w.-])'))
  return text.replace(new RegExp(patterns.join('|'), 'g'), hidden => `\u0001${names.get(hidden)}\u0002`)
}

export function unpackReport(packed: string, root: string, variable: (name: string) => string): Report {
  const texts = new Map<string, string>()
  const reveal = (name: string): string => {
    const text = name.startsWith('$') ? variable(decodeURI(name.slice(1))) : spellingsOf(root)[name]
    return JSON.stringify(text).slice(1, -1)
  }
  const revealIn = (part: string): string =>
    part.replace(HIDDEN, (_, name) => remember(texts, name, () => reveal(name)))
  const cut = packed.indexOf('\t')
  const text = revealIn(packed.slice(0, cut))
  const told = (text.includes(`"${BOXED}"`) ? openBoxes(JSON.parse(text)) : JSON.parse(text)) as Report
  return { ...told, importDurations: () => unpackDurations(JSON.parse(revealIn(packed.slice(cut)))) }
}
