import type { DiffOptions as SerializedDiffOptions, PrintOptions } from '../model/print-options.js'
import { colors } from './colors.js'

/** Wraps text in a colour. */
export type Paint = (text: string) => string

/** How a difference is printed. Side `a` is the expected value, and side `b` the received one. */
export interface DiffOptions extends SerializedDiffOptions {
  /** Colours the expected lines. */
  aColor?: Paint
  /** Colours the received lines. */
  bColor?: Paint
  /** Marks the characters that differ within a line. */
  changeColor?: Paint
  /** Marks spaces at the end of a line that differs. */
  changeLineTrailingSpaceColor?: Paint
  /** Colours the lines that both sides have. */
  commonColor?: Paint
  /** Marks spaces at the end of those. */
  commonLineTrailingSpaceColor?: Paint
  /** Colours the headings of hunks. */
  patchColor?: Paint
  /** Colours the mark of a shortened difference. */
  truncateAnnotationColor?: Paint
  /** Sorts the keys of objects before they are compared. */
  compareKeys?: PrintOptions['compareKeys']
}

export type DiffStyle = Required<Omit<DiffOptions, 'compareKeys'>> & Pick<DiffOptions, 'compareKeys'>

const plain: Paint = text => text

export function resolveDiffStyle(options: DiffOptions = {}): DiffStyle {
  const { green, red, inverse, dim, yellow } = colors()
  return {
    aAnnotation: 'Expected',
    aColor: green,
    aIndicator: '-',
    bAnnotation: 'Received',
    bColor: red,
    bIndicator: '+',
    changeColor: inverse,
    changeLineTrailingSpaceColor: plain,
    commonColor: dim,
    commonIndicator: ' ',
    commonLineTrailingSpaceColor: plain,
    contextLines: 5,
    emptyFirstOrLastLinePlaceholder: '',
    expand: false,
    includeChangeCounts: false,
    omitAnnotationLines: false,
    patchColor: yellow,
    printBasicPrototype: false,
    maxDepth: 20,
    truncateThreshold: 0,
    truncateAnnotation: '... Diff result is truncated',
    truncateAnnotationColor: plain,
    ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
  }
}
