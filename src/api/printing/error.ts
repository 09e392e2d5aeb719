import { inspect, stripVTControlCharacters } from 'node:util'
import { isAbsolute, relative } from 'pathe'
import type { ParsedStack, TestError } from '../../model/error.js'
import type { Unsaved } from '../../model/unsaved.js'
import { colors } from '../../text/colors.js'
import { serializeError } from '../../text/serialize-error.js'
import { parseStack, userFrames } from '../../text/stack.js'
import { codeFrame } from './code-frame.js'

/** How an error is printed. */
export interface ErrorStyle {
  /** Paths are relative to this folder. */
  root: string
  columns: number
  showCodeFrame?: boolean
  unsaved?: Unsaved | undefined
  /** Whether the frames of Node and Tutti are shown too. */
  fullStack?: boolean
  onStackTrace?: (error: TestError, frame: ParsedStack) => boolean | void
}

const LONGEST_MESSAGE = 100_000
/** How many errors of an `AggregateError` are printed. */
const LISTED_PARTS = 10

/** What is printed in its own way, or is of use to tools only. */
const SHOWN_ELSEWHERE = new Set([
  'name',
  'message',
  'stack',
  'stacks',
  'cause',
  'errors',
  'type',
  'diff',
  'showDiff',
  'actual',
  'expected',
  'operator',
  'ok',
  'generatedMessage',
  'frame',
  'codeFrame',
  'loc',
  'id',
  'plugin',
  'pluginCode',
  'pos',
])

function asError(thrown: unknown): TestError {
  const isPlain =
    typeof thrown === 'object' &&
    thrown !== null &&
    !(thrown instanceof Error) &&
    typeof (thrown as TestError).message === 'string'
  return isPlain ? (thrown as TestError) : serializeError(thrown)
}

export function framesOf(error: TestError, style: Pick<ErrorStyle, 'fullStack' | 'onStackTrace'>): ParsedStack[] {
  if (style.fullStack) return parseStack(error.stack ?? '')
  return error.stacks ?? userFrames(error, style.onStackTrace)
}

/** The frame that a user would open first: the nearest one outside packages. */
export function nearestFrame(frames: ParsedStack[]): ParsedStack | undefined {
  return frames.find(frame => !frame.file.includes('/node_modules/')) ?? frames[0]
}

export function nearestFrameOf(thrown: unknown, style: ErrorStyle): ParsedStack | undefined {
  return nearestFrame(framesOf(asError(thrown), style))
}

export function printFrame({ method, file, line, column }: ParsedStack, root: string): string {
  const path = isAbsolute(file) ? relative(root, file) : file
  return ` ❯ ${method ? `${method} ` : ''}${path}:${colors().dim(`${line}:${column}`)}`
}

function printHeadline({ name = 'Unknown Error', message }: TestError, prefix: string): string {
  const { red, bold } = colors()
  const shown =
    message.length > LONGEST_MESSAGE ? `${message.slice(0, LONGEST_MESSAGE)}… (${message.length} characters)` : message
  return red(`${prefix}${bold(name)}: ${shown}`)
}

/** Where a Vite plugin found a fault in a source. */
function printPluginPlace(error: TestError, frames: ParsedStack[], root: string): string[] {
  const { file = error.id, line, column } = (error.loc ?? {}) as Partial<ParsedStack>
  if (typeof file !== 'string' || typeof error.plugin !== 'string' || frames.some(frame => frame.file === file))
    return []
  const place = `  File: ${colors().cyan(relative(root, file) + (line === undefined ? '' : `:${line}:${column}`))}`
  return [
    `  Plugin: ${error.plugin}`,
    place,
    ...(typeof error.frame === 'string' ? [colors().yellow(error.frame)] : []),
  ]
}

function printOrigin({ VITEST_TEST_PATH: path, VITEST_TEST_NAME: name }: TestError, root: string): string[] {
  const { red, bold } = colors()
  if (typeof path !== 'string') return []
  const lines = [
    '',
    red(
      `This error originated in "${bold(relative(root, path))}" test file. ` +
        'It was thrown while that file ran, though maybe not in the file itself.',
    ),
  ]
  return typeof name === 'string'
    ? [...lines, red(`The latest test that might have caused it is "${bold(name)}".`)]
    : lines
}

function printProperties(error: TestError): string[] {
  const entries = Object.entries(error).filter(
    ([key]) => !SHOWN_ELSEWHERE.has(key) && !/^(?:VITEST_|__vitest)/.test(key),
  )
  if (entries.length === 0 || error.name === 'TuttiError') return []
  return [
    `${colors().red('Serialized Error:')} ` +
      colors().gray(inspect(Object.fromEntries(entries), { depth: 4, maxStringLength: 1000 })),
  ]
}

/** The nearest frame stands out, and has the code around it. */
function printFrames(frames: ParsedStack[], { root, columns, showCodeFrame = true, unsaved }: ErrorStyle): string[] {
  const { cyan, gray } = colors()
  const nearest = nearestFrame(frames)
  return frames.flatMap(frame => {
    if (frame !== nearest) return gray(printFrame(frame, root))
    return [cyan(printFrame(frame, root)), ...(showCodeFrame ? codeFrame(frame, columns, unsaved) : [])]
  })
}

function printLines(error: TestError, style: ErrorStyle, prefix: string): string[] {
  const frames = framesOf(error, style)
  const parts = Array.isArray(error.errors) ? error.errors.filter(part => part?.stack).slice(0, LISTED_PARTS) : []
  const printInner = (inner: unknown, label: string): string[] => [
    '',
    ...printLines(asError(inner), { ...style, showCodeFrame: false }, label),
  ]
  return [
    printHeadline(error, prefix),
    ...(typeof error.diff === 'string' && error.diff ? ['', error.diff, ''] : []),
    ...printPluginPlace(error, frames, style.root),
    ...printFrames(frames, style),
    ...printProperties(error),
    ...printOrigin(error, style.root),
    ...parts.flatMap(part => printInner(part, 'Includes: ')),
    ...(error.cause === undefined || error.cause === null ? [] : printInner(error.cause, 'Caused by: ')),
  ]
}

/** An error with its diff, its frames, a code frame and its causes. */
export function formatError(thrown: unknown, style: ErrorStyle): string {
  const text = printLines(asError(thrown), style, '').join('\n')
  // A worker may have coloured its diff, and it cannot see where the host's output goes.
  return colors().isColorSupported ? text : stripVTControlCharacters(text)
}
