import diffSequencesModule from 'diff-sequences'
import type { DiffStyle } from './diff-options.js'
import { LIMITS } from './limits.js'

// The package is CommonJS, and loaders disagree on what its default export is.
const diffSequences = diffSequencesModule.default ?? diffSequencesModule

interface Line {
  side: 'a' | 'b' | 'both'
  text: string
}

/** Gives the runs of equal items as `[length, index in a, index in b]`. */
function commonRuns(a: string[], b: string[]): [number, number, number][] {
  const runs: [number, number, number][] = []
  let steps = 0
  const isCommon = (aIndex: number, bIndex: number): boolean => {
    if (++steps > LIMITS.diffSteps) throw new RangeError('The search for the shortest diff takes too long.')
    return a[aIndex] === b[bIndex]
  }
  try {
    diffSequences(a.length, b.length, isCommon, (...run) => void runs.push(run))
  } catch {
    // The runs found so far still make a true diff, only a longer one.
  }
  return runs
}

function align(a: string[], b: string[], comparable: (line: string) => string): Line[] {
  const lines: Line[] = []
  let aNext = 0
  let bNext = 0
  const runs = commonRuns(a.map(comparable), b.map(comparable))
  for (const [length, aStart, bStart] of [...runs, [0, a.length, b.length]]) {
    while (aNext < aStart) lines.push({ side: 'a', text: a[aNext++] })
    while (bNext < bStart) lines.push({ side: 'b', text: b[bNext++] })
    while (bNext < bStart + length) lines.push({ side: 'both', text: b[bNext++] })
    aNext += length
  }
  return lines
}

/** Gives the `[start, end)` ranges of lines that are changed, or near a change. */
function hunksOf(lines: Line[], context: number): [number, number][] {
  const hunks: [number, number][] = []
  for (const [index, { side }] of lines.entries()) {
    if (side === 'both') continue
    const end = Math.min(lines.length, index + context + 1)
    const last = hunks.at(-1)
    // Hiding a single line would save nothing, since a header takes its place.
    if (last && index - context <= last[1] + 1) last[1] = end
    else hunks.push([Math.max(0, index - context), end])
  }
  return hunks
}

function printLine({ side, text }: Line, isEdge: boolean, style: DiffStyle): string {
  const [paint, indicator] =
    side === 'both' ? [style.commonColor, style.commonIndicator] : [style[`${side}Color`], style[`${side}Indicator`]]
  const isLong = text.length > LIMITS.diffLineLength
  const shown = isLong ? `${text.slice(0, LIMITS.diffLineLength)}… (${text.length} characters)` : text
  const content = shown || (isEdge ? style.emptyFirstOrLastLinePlaceholder : '')
  if (!content) return indicator === ' ' ? '' : paint(indicator)
  const visible = content.trimEnd()
  const paintSpace = side === 'both' ? style.commonLineTrailingSpaceColor : style.changeLineTrailingSpaceColor
  return paint(`${indicator} ${visible}${visible === content ? '' : paintSpace(content.slice(visible.length))}`)
}

function count(lines: Line[], ...sides: Line['side'][]): number {
  return lines.filter(line => sides.includes(line.side)).length
}

function* printHunks(lines: Line[], style: DiffStyle): Generator<string> {
  const hunks = style.expand ? [[0, lines.length]] : hunksOf(lines, style.contextLines)
  let [aLine, bLine, previousEnd] = [1, 1, 0]
  for (const [start, end] of hunks) {
    const hunk = lines.slice(start, end)
    const [aCount, bCount, skipped] = [count(hunk, 'a', 'both'), count(hunk, 'b', 'both'), start - previousEnd]
    if (hunk.length < lines.length)
      yield style.patchColor(`@@ -${aLine + skipped},${aCount} +${bLine + skipped},${bCount} @@`)
    for (let index = start; index < end; index++)
      yield printLine(lines[index], index === 0 || index === lines.length - 1, style)
    aLine += skipped + aCount
    bLine += skipped + bCount
    previousEnd = end
  }
}

function printLegend(lines: Line[], style: DiffStyle): string {
  if (style.omitAnnotationLines) return ''
  const counts = { a: String(count(lines, 'a')), b: String(count(lines, 'b')) }
  const entry = (side: 'a' | 'b'): string => {
    const [indicator, name] = [style[`${side}Indicator`], style[`${side}Annotation`]]
    if (!style.includeChangeCounts) return style[`${side}Color`](`${indicator} ${name}`)
    const padded = name.padEnd(Math.max(style.aAnnotation.length, style.bAnnotation.length))
    const changes = counts[side].padStart(Math.max(counts.a.length, counts.b.length))
    return style[`${side}Color`](`${indicator} ${padded}  ${indicator} ${changes}`)
  }
  return `${entry('a')}\n${entry('b')}\n\n`
}

/** A unified diff of two texts. Lines are the same if `comparable` makes them so. */
export function diffLines(
  aText: string,
  bText: string,
  style: DiffStyle,
  comparable = (line: string): string => line,
): string {
  const [a, b] = [aText, bText].map(text => (text === '' ? [] : text.split('\n')))
  const kept = style.truncateThreshold > 0 ? style.truncateThreshold : Infinity
  const lines = align(a.slice(0, kept), b.slice(0, kept), comparable)
  let truncated = Math.max(a.length, b.length) > kept
  const output: string[] = []
  for (const line of printHunks(lines, style)) {
    if (output.length === LIMITS.diffLines) {
      truncated = true
      break
    }
    output.push(line)
  }
  if (truncated) output.push(style.truncateAnnotationColor(style.truncateAnnotation))
  return printLegend(lines, style) + output.join('\n')
}
