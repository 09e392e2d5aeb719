import { stripVTControlCharacters } from 'node:util'
import { isAbsolute, normalize, relative } from 'pathe'
import { framesOf, nearestFrame } from '../../api/printing/error.js'
import type { Vitest } from '../../api/vitest.js'
import type { ParsedStack, TestError } from '../../model/error.js'
import type { PageError, PageExcerpt } from '../../model/results-page.js'
import { readIfThere } from '../../system/read-if-there.js'

const LINES_AROUND = 5
const LONGEST_LINE = 400
const LONGEST_TEXT = 100_000
const DEEPEST_CAUSE = 10

/** Text for the page: without colour codes, and not so long that it stalls a browser. */
export function plainText(value: unknown): string {
  const text = stripVTControlCharacters(String(value))
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}… (${text.length} characters)` : text
}

export function shownPath(vitest: Vitest, path: string): string {
  return isAbsolute(path) ? relative(vitest.config.root, path) : path
}

/** A stack is only text, and may name any file. */
function isOwnSource({ projects, state }: Vitest, path: string): boolean {
  const isScriptIn = (root: string): boolean =>
    path.startsWith(`${root}/`) && /\.(?:[cm]?[jt]sx?|vue|svelte)$/.test(path)
  return (
    state.filesMap.has(path) || projects.some(({ modules, config }) => modules.has(path) || isScriptIn(config.root))
  )
}

function excerptAt(vitest: Vitest, frame: ParsedStack | undefined): PageExcerpt | undefined {
  if (!frame || !isOwnSource(vitest, normalize(frame.file))) return undefined
  const source = readIfThere(frame.file).trimEnd()
  const lines = source.split(/\r?\n/)
  if (!source || frame.line > lines.length) return undefined
  const firstLine = Math.max(1, frame.line - LINES_AROUND)
  const text = lines
    .slice(firstLine - 1, frame.line + LINES_AROUND)
    .map(line => line.slice(0, LONGEST_LINE))
    .join('\n')
  return { at: { ...frame, file: shownPath(vitest, frame.file) }, firstLine, text }
}

export function describeError(vitest: Vitest, error: TestError, depth = 0): PageError {
  if (typeof error !== 'object') return { name: 'Error', message: plainText(error), frames: [] }
  const frames = framesOf(error, vitest.config)
  return {
    name: plainText(error.name ?? 'Error'),
    message: plainText(error.message ?? ''),
    diff: error.diff ? plainText(error.diff) : undefined,
    frames: frames.map(frame => ({ ...frame, file: shownPath(vitest, frame.file) })),
    excerpt: excerptAt(vitest, nearestFrame(frames)),
    cause: error.cause && depth < DEEPEST_CAUSE ? describeError(vitest, error.cause, depth + 1) : undefined,
  }
}
