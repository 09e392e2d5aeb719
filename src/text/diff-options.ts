import type { DiffOptions as SerializedDiffOptions, PrintOptions } from '../model/print-options.js'
import { colors } from './colors.js'

/** Wraps text in a colour. */
export type Paint = (text: string) => string

/** How a difference is printed. Side `a` is the expected value, and side `b` the received one. */
export interface DiffOptions extends SerializedDiffOptions {
  aColor?: Paint
  bColor?: Paint
  changeColor?: Paint
  changeLineTrailingSpaceColor?: Paint
  commonColor?: Paint
  commonLineTrailingSpaceColor?: Paint
  patchColor?: Paint
  truncateAnnotationColor?: Paint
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
