import type { Point, Rectangle } from '../../../model/page-protocol.js'
import { joinTiles, Picture } from '../../../screenshot/image.js'

/** The captures that make up the picture which a page is taking. */
export class Tiles {
  #tiles: { picture: Picture; clip: Rectangle; offset: Point }[] = []

  add(picture: Picture, clip: Rectangle, offset: Point): void {
    if (offset.x === 0 && offset.y === 0) this.#tiles = []
    this.#tiles.push({ picture, clip, offset })
  }

  take(): Picture {
    const tiles = this.#tiles.splice(0)
    if (tiles.length === 1) return tiles[0].picture
    const scale = tiles[0].picture.size.width / tiles[0].clip.width
    return new Picture(
      joinTiles(
        tiles.map(({ picture, offset }) => ({
          image: picture.image,
          offset: { x: Math.floor(offset.x * scale), y: Math.floor(offset.y * scale) },
        })),
      ),
    )
  }
}
