import { crc32, deflateSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { sanitizeName } from '../../src/executors/browser/screenshots/paths.js'
import { createComparison } from '../../src/screenshot/compare.js'
import { cropImage, decodePng, encodePng, joinTiles, Picture } from '../../src/screenshot/image.js'

const images = fc
  .tuple(fc.integer({ min: 2, max: 9 }), fc.integer({ min: 2, max: 9 }))
  .chain(([width, height]) =>
    fc
      .uint8Array({ minLength: width * height * 4, maxLength: width * height * 4 })
      .map(data => ({ width, height, data })),
  )

/** A white image of 10 by 10 whose first pixels are black. */
const spotted = count =>
  new Picture({
    width: 10,
    height: 10,
    data: new Uint8Array(400).map((_, at) => (at < count * 4 && at % 4 < 3 ? 0 : 255)),
  })

/** A PNG file, from its header's fields and its rows, each with its filter byte. */
function pngFile({ width = 2, height = 2, depth = 8, colourType, interlace = 0 }, rows, palette) {
  const number = value => Buffer.from(value.toString(16).padStart(8, '0'), 'hex')
  const chunk = (type, bytes) => {
    const body = Buffer.concat([Buffer.from(type), Buffer.from(bytes)])
    return [number(bytes.length), body, number(crc32(body))]
  }
  const header = [...number(width), ...number(height), depth, colourType, 0, 0, interlace]
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    ...chunk('IHDR', header),
    ...(palette ? chunk('PLTE', palette) : []),
    ...chunk('IDAT', deflateSync(Buffer.from(rows.flat()))),
    ...chunk('IEND', []),
  ])
}

test('an image survives its file, and being cut in two and joined', () => {
  fc.assert(
    fc.property(images, fc.nat(), (image, seed) => {
      const y = 1 + (seed % (image.height - 1))
      const tiles = [
        [0, y],
        [y, image.height - y],
      ].map(([top, height]) => ({
        offset: { x: 0, y: top },
        image: cropImage(image, { x: 0, y: top, width: image.width, height }),
      }))
      expect(joinTiles(tiles)).toEqual(image)
      expect(new Picture(encodePng(image)).equals(new Picture(image))).toBe(true)
    }),
    { seed: 10 },
  )
})

test('a capture passes exactly when it keeps within every allowance that is given', async () => {
  const optional = arbitrary => fc.option(arbitrary, { nil: undefined })
  await fc.assert(
    fc.asyncProperty(fc.nat(100), optional(fc.nat(100)), optional(fc.nat(100)), async (count, pixels, percent) => {
      const compare = createComparison({
        comparatorOptions: {
          includeAA: true,
          allowedMismatchedPixels: pixels,
          allowedMismatchedPixelRatio: percent && percent / 100,
        },
      })
      const allowed = pixels === undefined && percent === undefined ? 0 : Math.min(pixels ?? 100, percent ?? 100)
      const verdict = await compare(spotted(0), spotted(count), { createDiff: false })
      expect(verdict).toEqual(
        count <= allowed
          ? { kind: 'match' }
          : {
              kind: 'mismatch',
              message: `${count} pixels (ratio ${(count / 100).toFixed(2)}) differ.`,
              diff: undefined,
            },
      )
    }),
    { seed: 10 },
  )
})

test.each([
  [
    'palette',
    pngFile(
      { colourType: 3, depth: 1 },
      [
        [0, 0b0100_0000],
        [0, 0b1000_0000],
      ],
      [0, 0, 0, 255, 255, 255],
    ),
  ],
  [
    'grey',
    pngFile({ colourType: 0 }, [
      [0, 0, 255],
      [0, 255, 0],
    ]),
  ],
  [
    '16-bit',
    pngFile({ colourType: 0, depth: 16 }, [
      [0, 0, 0, 255, 255],
      [0, 255, 255, 0, 0],
    ]),
  ],
  [
    'interlaced',
    pngFile({ colourType: 0, interlace: 1 }, [
      [0, 0],
      [0, 255],
      [0, 255, 0],
    ]),
  ],
])('a PNG is read by its pixels: %s', (_, file) => {
  expect([...decodePng(file).data]).toEqual([0, 255, 255, 0].flatMap(level => [level, level, level, 255]))
})

test('a file that is cut anywhere, or claims a huge size, is refused', () => {
  const { bytes } = spotted(7)
  for (let length = 0; length < bytes.length - 12; length++)
    expect(() => decodePng(bytes.subarray(0, length))).toThrow(/does not start as a PNG|cut short/)
  expect(() => decodePng(pngFile({ width: 50_000, height: 50_000, colourType: 0 }, []))).toThrow('more than the limit')
})

test('equal files match without being decoded', async () => {
  const undecodable = () => new Picture(Buffer.from('same bytes'))
  expect(await createComparison({})(undecodable(), undecodable(), { createDiff: true })).toEqual({ kind: 'match' })
})

test('a wrong option or a wrong answer of a comparator is named', async () => {
  expect(() => createComparison({ comparatorOptions: { allowedMismatchedPixelRatio: 5 } })).toThrow(
    '"allowedMismatchedPixelRatio" must be a number from 0 to 1',
  )
  expect(() => createComparison({ comparatorName: 'toString' })).toThrow('Unrecognized comparator toString')
  const compare = createComparison({
    comparatorName: 'odd',
    comparators: { odd: () => ({ pass: false, diff: new Uint8Array(3), message: null }) },
  })
  await expect(compare(spotted(0), spotted(0), { createDiff: true })).rejects.toThrow('four bytes for each pixel')
})

test('no name leads out of its folder', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.constantFrom('..', '/', '\\', 'C:'), fc.string())), parts => {
      expect(sanitizeName(parts.join(''))).toMatch(/^(?:[\w-]+(?:\/[\w-]+)*)?$/)
    }),
    { seed: 10 },
  )
})
