import pixelmatch from 'pixelmatch'
import { TuttiError } from '../model/error.js'
import type { Size } from '../model/page-protocol.js'
import type { Comparator, PixelmatchOptions } from '../model/screenshot.js'

const UPPER_BOUNDS = { allowedMismatchedPixels: Infinity, allowedMismatchedPixelRatio: 1, threshold: 1, alpha: 1 }

export function checkPixelmatchOptions(options: PixelmatchOptions): void {
  for (const [name, most] of Object.entries(UPPER_BOUNDS)) {
    const value: unknown = options[name as keyof typeof UPPER_BOUNDS]
    if (value === undefined || (typeof value === 'number' && value >= 0 && value <= most)) continue
    throw new TuttiError(
      'TUTTI_INVALID_OPTION',
      `The comparator option "${name}" must be a number from 0${most === 1 ? ' to 1' : ''}, ` +
        `but it is ${String(value)}.`,
    )
  }
}

/** Vitest scales a frame that is larger than its window, and so stores both sides shorter by the same factor. */
function looksShrunk(reference: Size, actual: Size): boolean {
  if (reference.width >= actual.width || reference.height >= actual.height) return false
  const [across, down] = [reference.width / actual.width, reference.height / actual.height]
  return Math.abs(across - down) <= 2 / actual.width + 2 / actual.height
}

function describeSizes(reference: Size, actual: Size): string {
  const sizes =
    `Expected image dimensions to be ${reference.width}×${reference.height}px, ` +
    `but received ${actual.width}×${actual.height}px.`
  if (!looksShrunk(reference, actual)) return sizes
  return (
    `${sizes}\nThe reference looks like a shrunk copy, as Vitest stores when the viewport does not fit its window. ` +
    'Tutti captures at full size: run with --update to replace the reference.'
  )
}

// pixelmatch reads four bytes at a time.
function aligned(data: Uint8Array | Uint8ClampedArray): Uint8Array | Uint8ClampedArray {
  return data.byteOffset % 4 === 0 ? data : Uint8Array.from(data)
}

export const compareWithPixelmatch: Comparator<PixelmatchOptions> = (
  reference,
  actual,
  { createDiff, allowedMismatchedPixels, allowedMismatchedPixelRatio, ...options },
) => {
  const { width, height } = actual.metadata
  if (reference.metadata.width !== width || reference.metadata.height !== height) {
    return { pass: false, diff: null, message: describeSizes(reference.metadata, actual.metadata) }
  }
  const diff = createDiff ? new Uint8Array(actual.data.length) : undefined
  const count = pixelmatch(aligned(reference.data), aligned(actual.data), diff, width, height, options)
  const ratio = count / (width * height)
  const hasAllowance = allowedMismatchedPixels !== undefined || allowedMismatchedPixelRatio !== undefined
  const pass = hasAllowance
    ? count <= (allowedMismatchedPixels ?? Infinity) && ratio <= (allowedMismatchedPixelRatio ?? 1)
    : count === 0
  if (pass) return { pass, diff: null, message: null }
  // Rounded up, so that a difference never reads as 0.00.
  return {
    pass,
    diff: diff ?? null,
    message: `${count} pixels (ratio ${(Math.ceil((count * 100) / (width * height)) / 100).toFixed(2)}) differ.`,
  }
}
