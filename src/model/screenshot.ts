import type { Awaitable } from './basic-types.js'

/** A colour, with each part from 0 to 255. */
type Rgb = [r: number, g: number, b: number]

/** The options of the `pixelmatch` comparator. With both allowances, the stricter one counts. */
export interface PixelmatchOptions {
  /** How many pixels may differ. */
  allowedMismatchedPixels?: number | undefined
  /** Which share of the pixels may differ, from 0 to 1. */
  allowedMismatchedPixelRatio?: number | undefined
  /** How far two colours may be apart and still be the same, from 0 to 1. The default is 0.1. */
  threshold?: number | undefined
  /** Counts anti-aliased pixels too. */
  includeAA?: boolean | undefined
  /** The opacity of unchanged pixels in the diff. The default is 0.1. */
  alpha?: number | undefined
  /** The colour of anti-aliased pixels in the diff. */
  aaColor?: Rgb | undefined
  /** The colour of differing pixels in the diff. */
  diffColor?: Rgb | undefined
  /** The colour of those that have become darker. */
  diffColorAlt?: Rgb | undefined
  /** Draws the diff on a transparent background. */
  diffMask?: boolean | undefined
}

/** An image as a comparator gets it. */
export interface ComparedImage {
  /** Its size in pixels. */
  metadata: { width: number; height: number }
  /** Its rows, with four bytes for each pixel: red, green, blue and alpha. */
  data: Uint8Array | Uint8ClampedArray
}

/** Decides whether a capture is close enough to its reference. A `diff` has the size of the capture. */
export type Comparator<Options = Record<string, unknown>> = (
  reference: ComparedImage,
  actual: ComparedImage,
  options: { createDiff: boolean } & Options,
) => Awaitable<{ pass: boolean; diff: Uint8Array | Uint8ClampedArray | null; message: string | null }>
