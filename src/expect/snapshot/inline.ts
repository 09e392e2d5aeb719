import { type ParsedStack, TuttiError } from '../../model/error.js'
import { isInternalFrame, parseStack } from '../../text/stack.js'
import { MATCHER_FRAME } from '../check.js'
import { type Call, findCall, type Span } from './call-scanner.js'
import { escapeTemplate } from './file-format.js'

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
}

interface Edit extends Span {
  text: string
}

/** Where the matcher was called. Frames above ours belong to a custom matcher, which is not the place to write. */
export function callSiteOf(origin: Error): ParsedStack {
  const frames = parseStack(origin.stack ?? '')
  const matcherIndex = frames.findIndex(({ method }) => method.includes(MATCHER_FRAME))
  const frame = frames.slice(matcherIndex + 1).find(one => !isInternalFrame(one))
  if (!frame)
    throw new TuttiError(
      'INLINE_SNAPSHOT_NOT_FOUND',
      'The stack trace does not tell where to write this inline snapshot.',
    )
  return frame
}

function printLiteral(snapshot: string, source: string, position: number): string {
  const lines = escapeTemplate(snapshot.trim()).split('\n')
  if (lines.length === 1) return `\`${lines[0]}\``
  const [indentation] = /^[ \t]*/.exec(source.slice(source.lastIndexOf('\n', position - 1) + 1, position))!
  const inner = indentation + (indentation.includes('\t') ? '\t' : '  ')
  return ['`', ...lines.map(line => line && inner + line), `${indentation}\``].join(
    source.includes('\r\n') ? '\r\n' : '\n',
  )
}

function editFor({ snapshot, argument }: InlineSnapshot, { args, close }: Call, source: string): Edit {
  const existing = argument === 'new' ? undefined : args.at(argument === 'last' ? -1 : argument)
  if (existing) return { ...existing, text: printLiteral(snapshot, source, existing.start) }
  const position = args.at(-1)?.end ?? close
  return {
    start: position,
    end: position,
    text: `${args.length > 0 ? ', ' : ''}${printLiteral(snapshot, source, position)}`,
  }
}

/** The source of one file with these snapshots written into it. */
export function writeInlineSnapshots(source: string, snapshots: InlineSnapshot[]): string {
  const lineStarts = [source.startsWith('\uFEFF') ? 1 : 0, ...[...source.matchAll(/\n/g)].map(match => match.index + 1)]
  const edits = new Map<number, Edit>()
  for (const inline of snapshots) {
    const { file, line, column } = inline.frame
    const position = (lineStarts[line - 1] ?? source.length) + column - 1
    // A position can fall inside a word, when a tool has counted the byte order mark.
    const [partial] = /[\w$]*$/.exec(source.slice(Math.max(0, position - 80), position))!
    const call =
      findCall(source, position, inline.matcherName) ?? findCall(source, position - partial.length, inline.matcherName)
    if (!call)
      throw new TuttiError(
        'INLINE_SNAPSHOT_NOT_FOUND',
        `Cannot write an inline snapshot: there is no call of ${inline.matcherName} at ${file}:${line}:${column}.`,
      )
    edits.set(call.close, editFor(inline, call, source))
  }
  return [...edits.values()]
    .sort((a, b) => b.start - a.start)
    .reduce((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), source)
}
