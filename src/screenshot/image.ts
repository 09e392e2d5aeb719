import { PNG } from 'pngjs'
import { TuttiError } from '../model/error.js'
import type { Point, Size } from '../model/page-protocol.js'

/** Pixels by rows, with four bytes each: red, green, blue and alpha. */
export interface Image extends Size {
  data: Uint8Array | Uint8ClampedArray
}

/** The largest image that is decoded. It takes 256 MB. */
export const MOST_PIXELS: number = 8192 * 8192

const SIGNATURE = '89504e470d0a1a0a0000000d49484452'
const LFS_POINTER = 'version https://git-lfs'

function unreadable(reason: string, cause?: unknown): TuttiError {
  return new TuttiError('TUTTI_UNREADABLE_IMAGE', reason, { cause })
}

/** The size that a PNG's header states. */
function sizeOfPng(bytes: Buffer): Size {
  if (bytes.toString('latin1', 0, LFS_POINTER.length) === LFS_POINTER)
    throw unreadable('it is a Git LFS pointer, so run `git lfs pull`')
  if (bytes.length < 24 || bytes.toString('hex', 0, 16) !== SIGNATURE)
    throw unreadable('it does not start as a PNG does')
  return { width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20) }
}

function refuseHugeImage({ width, height }: Size): void {
  if (width * height > MOST_PIXELS)
    throw unreadable(`its ${width}×${height} pixels are more than the limit of ${MOST_PIXELS}`)
}

/** Reads a PNG of any colour type, depth and interlacing. */
export function decodePng(bytes: Buffer): Image {
  refuseHugeImage(sizeOfPng(bytes))
  try {
    const { width, height, data } = PNG.sync.read(bytes)
    return { width, height, data }
  } catch (cause) {
    throw unreadable('it is cut short or damaged', cause)
  }
}

export function encodePng({ width, height, data }: Image): Buffer {
  return PNG.sync.write({ width, height, data: Buffer.from(data.buffer, data.byteOffset, data.length) } as PNG, {
    filterType: 4,
  })
}

/** One image from tiles, each at its offset. Later tiles cover earlier ones. */
export function joinTiles(tiles: { image: Image; offset: Point }[]): Image {
  const width = Math.max(...tiles.map(({ image, offset }) => offset.x + image.width))
  const height = Math.max(...tiles.map(({ image, offset }) => offset.y + image.height))
  refuseHugeImage({ width, height })
  const data = new Uint8Array(width * height * 4)
  for (const { image, offset } of tiles) {
    const stride = image.width * 4
    for (let row = 0; row < image.height; row++)
      data.set(image.data.subarray(row * stride, (row + 1) * stride), ((offset.y + row) * width + offset.x) * 4)
  }
  return { width, height, data }
}

export function cropImage(image: Image, { x, y, width, height }: Point & Size): Image {
  const data = new Uint8Array(width * height * 4)
  for (let row = 0; row < height; row++) {
    const start = ((y + row) * image.width + x) * 4
    data.set(image.data.subarray(start, start + width * 4), row * width * 4)
  }
  return { width, height, data }
}

/** An image that is decoded or encoded only when that form is needed. */
export class Picture {
  #bytes: Buffer | undefined
  #image: Image | undefined

  constructor(content: Buffer | Image) {
    if (Buffer.isBuffer(content)) this.#bytes = content
    else this.#image = content
  }

  get bytes(): Buffer {
    return (this.#bytes ??= encodePng(this.#image!))
  }

  get image(): Image {
    return (this.#image ??= decodePng(this.#bytes!))
  }

  get size(): Size {
    const { width, height } = this.#image ?? sizeOfPng(this.#bytes!)
    return { width, height }
  }

  /** Whether both have the same pixels. Equal files are not decoded. */
  equals(other: Picture): boolean {
    if (this.#bytes && other.#bytes?.equals(this.#bytes)) return true
    const [mine, theirs] = [this.image, other.image]
    return mine.width === theirs.width && Buffer.compare(bytesOf(mine), bytesOf(theirs)) === 0
  }
}

function bytesOf({ data }: Image): Uint8Array {
  return new Uint8Array(data.buffer, data.byteOffset, data.length)
}
