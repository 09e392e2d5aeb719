import { type ParsedStack, TuttiError } from '../../model/error.js'
import { isInternalFrame, parseStack } from '../../text/stack.js'
import { MATCHER_FRAME } from '../check.js'
import { type Call, findCall, isString, type Span } from './call-scanner.js'
import { escapeTemplate } from './file-format.js'
import { relocateCalls } from './relocate.js'

/** A snapshot to be written into the call that took it. */
export interface InlineSnapshot {
  /** Where the matcher was called. */
  frame: ParsedStack
  /** The matcher whose call holds it. */
  matcherName: string
  /** The text to write there. */
  snapshot: string
  /** Which argument holds the snapshot. For a custom matcher that is unknown: it is then the last one, or a new one. */
  argument: number | 'last' | 'new'
  /** The snapshot that the call had when it ran. */
  previous?: string
}

interface Edit extends Span {
  text: string
}

const CHANGED = 'the file has changed since it was loaded, so run the test again'

/** Where the matcher was called. Frames above ours belong to a custom matcher, which is not the place to write. */
export function callSiteOf(origin: Error): ParsedStack {
  const frames = parseStack(origin.stack ?? '')
  const matcherIndex = frames.findIndex(({ method }) => method.includes(MATCHER_FRAME))
  const frame = frames.slice(matcherIndex + 1).find(one => !isInternalFrame(one))
  if (frame) return frame
  throw new TuttiError(
    'INLINE_SNAPSHOT_NOT_FOUND',
    'The stack trace does not tell where to write this inline snapshot.',
  )
}

function printLiteral(snapshot: string, source: string, position: number): string {
  const lines = escapeTemplate(snapshot.trim()).split('\n')
  if (lines.length === 1) return `\`${lines[0]}\``
  const [indentation] = /^[ \t]*/.exec(source.slice(source.lastIndexOf('\n', position - 1) + 1, position))!
  const inner = indentation + (indentation.includes('\t') ? '\t' : '  ')
  const lineBreak = source.includes('\r\n') ? '\r\n' : '\n'
  return ['`', ...lines.map(line => line && inner + line), `${indentation}\``].join(lineBreak)
}

function snapshotArgument({ argument }: InlineSnapshot, { args }: Call): Span | undefined {
  return argument === 'new' ? undefined : args.at(argument === 'last' ? -1 : argument)
}

function editFor(inline: InlineSnapshot, call: Call, source: string): Edit {
  const existing = snapshotArgument(inline, call)
  if (existing) return { ...existing, text: printLiteral(inline.snapshot, source, existing.start) }
  const position = call.args.at(-1)?.end ?? call.close
  const separator = call.args.length > 0 ? ', ' : ''
  return { start: position, end: position, text: separator + printLiteral(inline.snapshot, source, position) }
}

function refusal({ frame: { file, line, column } }: InlineSnapshot, reason: string): TuttiError {
  const message = `Cannot write the inline snapshot at ${file}:${line}:${column}: ${reason}. The file is left as it is.`
  return new TuttiError('INLINE_SNAPSHOT_NOT_FOUND', message)
}

function callOf(inline: InlineSnapshot, source: string, lineStarts: number[]): Call {
  const { frame, matcherName } = inline
  const position = (lineStarts[frame.line - 1] ?? source.length) + frame.column - 1
  // A position can fall inside a word, when a tool has counted the byte order mark.
  const [partial] = /[\w$]*$/.exec(source.slice(Math.max(0, position - 80), position))!
  const call = findCall(source, position, matcherName) ?? findCall(source, position - partial.length, matcherName)
  if (!call) throw refusal(inline, `there is no call of ${matcherName}`)
  return call
}

/** Where the text that ran is not known, the call must at least hold the snapshot that it ran with. */
function checkHoldsPrevious(inline: InlineSnapshot, call: Call, source: string): void {
  const existing = snapshotArgument(inline, call)
  if (existing && !isString(existing, source)) return
  const withoutEscapes = (text: string | undefined): string | undefined => text?.replace(/\\[nrt]|[\s\\]/g, '')
  const held = existing && source.slice(existing.start + 1, existing.end - 1)
  if (withoutEscapes(held) !== withoutEscapes(inline.previous)) throw refusal(inline, CHANGED)
}

const argumentsOf = ({ args, close }: Call, source: string): string => source.slice(args[0]?.start ?? close, close)

/** The edit in the current text, where other snapshots have been written since. None is needed if this one was, too. */
function relocatedEdit(
  inline: InlineSnapshot,
  before: Call,
  ran: string,
  after: Call,
  source: string,
): Edit | undefined {
  const [ranWith, holds] = [argumentsOf(before, ran), argumentsOf(after, source)]
  if (holds === ranWith) return editFor(inline, after, source)
  const offset = before.close - ranWith.length
  const { start, end, text } = editFor(inline, before, ran)
  if (holds === ranWith.slice(0, start - offset) + text + ranWith.slice(end - offset)) return undefined
  throw refusal(inline, 'another test has meanwhile written a different snapshot into that call')
}

/**
 * The current `source` of one file with these snapshots written into it. Their positions are those of the text that
 * ran. `versions` has that text, if it is known, or several if the file was loaded anew in between.
 */
export function writeInlineSnapshots(source: string, snapshots: InlineSnapshot[], versions: string[] = []): string {
  if (versions.length > 1) throw refusal(snapshots[0], CHANGED)
  const [ran = source] = versions
  const lineStarts = [ran.startsWith('\uFEFF') ? 1 : 0, ...[...ran.matchAll(/\n/g)].map(match => match.index + 1)]
  const names = new Set(snapshots.map(inline => inline.matcherName))
  const relocated = ran === source ? undefined : relocateCalls(ran, source, names)
  const edits = new Map<number, Edit>()
  for (const inline of snapshots) {
    const before = callOf(inline, ran, lineStarts)
    if (versions.length === 0) checkHoldsPrevious(inline, before, source)
    const after = relocated ? relocated.get(before.close) : before
    if (!after) throw refusal(inline, CHANGED)
    const edit = relocatedEdit(inline, before, ran, after, source)
    if (edit) edits.set(after.close, edit)
  }
  const fromTheEnd = [...edits.values()].sort((a, b) => b.start - a.start)
  return fromTheEnd.reduce((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), source)
}
