import type { ParsedStack } from '../model/error.js'
import { withSlashes } from '../model/with-slashes.js'
import { LIMITS } from './limits.js'

/** The name that `vi.defineHelper` gives its wrapper. That frame, and those above it, are hidden. */
export const HELPER_FRAME = '__VITEST_HELPER__'

const RUNTIME_FILE = /^(?:node:|internal\/|native$|<anonymous>$|wasm:)/
const TOOL_FILE =
  /\/node_modules\/(?:chai|tinypool|tinyspy|birpc|pretty-format|@sinonjs\/fake-timers|(?:tutti|vitest)\/(?:dist|bin))\//

function toPath(location: string): string {
  if (location.startsWith('file://')) {
    const path = location.replace(/^file:\/\/(?:\/(?=[a-z]:))?/i, '').replace(/\?.*/, '')
    try {
      return decodeURIComponent(path)
    } catch {
      return path
    }
  }
  return withSlashes(location.replace(/\?[\w=&.-]*$/, ''))
}

/** Splits `method (place)` or `place`, where both the method and the place may hold brackets. */
function splitV8Frame(text: string): [method: string, place: string] {
  const open = text.endsWith(')') ? text.indexOf(' (') : -1
  if (open < 0) return ['', text]
  const place = text.slice(open + 2, -1)
  // Evaluated code has no file, so its frame is given to the call of `eval`.
  return [text.slice(0, open), place.startsWith('eval at ') ? (/\(([^()]+)\)/.exec(place)?.[1] ?? '') : place]
}

function splitFrame(line: string): [method: string, place: string] | undefined {
  const text = line.trim()
  if (text.startsWith('at ')) return splitV8Frame(text.slice(3).replace(/^async /, ''))
  // Firefox and Safari write `method@url`.
  const match = /^([^\s@]*)@((?:https?|file):.*)$/.exec(text)
  return match ? [match[1], match[2]] : undefined
}

let mapFrame: ((line: string) => string) | undefined

/**
 * Where the engine cannot be made to show original positions, as in a browser, each line is mapped before it is read.
 */
export function mapFramesWith(map: (line: string) => string): void {
  mapFrame = map
}

function parseFrame(line: string): ParsedStack | undefined {
  if (line.length > LIMITS.stackLineLength) return undefined
  const [method, place] = splitFrame(mapFrame?.(line) ?? line) ?? ['', '']
  const position = /:(\d{1,9}):(\d{1,9})$/.exec(place)
  if (!position?.index) return undefined
  return {
    method: method.replace(/\(0\s?,\s?__vite_ssr_import_\d+__\.([\w$]+)\)|__vite_ssr_import_\d+__\./g, '$1'),
    file: toPath(place.slice(0, position.index)),
    line: Number(position[1]),
    column: Number(position[2]),
  }
}

/** Every frame of a stack trace that has a position. File URLs become paths. */
export function parseStack(stack: string): ParsedStack[] {
  const frames: ParsedStack[] = []
  for (const line of stack.split('\n')) {
    const frame = parseFrame(line)
    if (frame) frames.push(frame)
    if (frames.length === LIMITS.stackFrames) break
  }
  return frames
}

/** The current stack, whatever limit a test has set. */
export function captureStack(frames = 50, message = 'trace'): string {
  const { stackTraceLimit } = Error
  Reflect.set(Error, 'stackTraceLimit', frames)
  const { stack } = new Error(message)
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  return typeof stack === 'string' ? stack : ''
}

let ownFolder: string | undefined

/** Whether a frame belongs to Node, to Tutti or to a library that Tutti runs tests with. */
export function isInternalFrame({ file }: ParsedStack): boolean {
  // This code is bundled for several places, and only its own frame tells where in all of them.
  ownFolder ??= parseStack(captureStack())[0]?.file.replace(/[^/]*$/, '') || undefined
  return RUNTIME_FILE.test(file) || TOOL_FILE.test(file) || (ownFolder !== undefined && file.startsWith(ownFolder))
}

/** The frames of an error that belong to the user's code. A frame for which `filter` gives `false` is left out too. */
export function userFrames<Thrown extends { stack?: unknown; message?: unknown }>(
  error: Thrown,
  filter?: (error: Thrown, frame: ParsedStack) => boolean | void,
): ParsedStack[] {
  const { stack, message } = error
  if (typeof stack !== 'string') return []
  // A message may quote another stack trace.
  const start = typeof message === 'string' && message.includes('\n') ? stack.indexOf(message) : -1
  const frames = parseStack(start < 0 ? stack : stack.slice(start + (message as string).length))
  return frames
    .slice(frames.findLastIndex(frame => frame.method.includes(HELPER_FRAME)) + 1)
    .filter(frame => !isInternalFrame(frame) && filter?.(error, frame) !== false)
}

/** The place in the user's code that led to this call. */
export function callerFrame(): ParsedStack | undefined {
  return parseStack(captureStack()).find(frame => !isInternalFrame(frame))
}
