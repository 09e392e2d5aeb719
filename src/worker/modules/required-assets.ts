import { createRequire } from 'node:module'

const STYLE_SHEETS = ['css', 'scss', 'sass', 'less']
const IMAGES = ['apng', 'bmp', 'png', 'jpg', 'jpeg', 'jfif', 'pjpeg', 'pjp', 'gif', 'svg', 'ico', 'webp', 'avif']
const MEDIA = ['mp4', 'webm', 'ogg', 'mp3', 'wav', 'flac', 'aac']
const OTHERS = ['woff', 'woff2', 'eot', 'ttf', 'otf', 'webmanifest', 'pdf', 'txt']

const { extensions } = createRequire(import.meta.url)

/**
 * Lets code that was written for a bundler require a style sheet, as an empty string, and an asset, as its path.
 * Returns a function that ends this.
 */
export function allowRequiredAssets(): () => void {
  const before = [...STYLE_SHEETS, ...IMAGES, ...MEDIA, ...OTHERS].map(name => {
    const [key, isStyleSheet] = [`.${name}`, STYLE_SHEETS.includes(name)]
    const previous = extensions[key]
    extensions[key] = (module, path) => void (module.exports = isStyleSheet ? '' : path)
    return { key, previous }
  })
  return () => {
    for (const { key, previous } of before) {
      if (previous) extensions[key] = previous
      else delete extensions[key]
    }
  }
}
