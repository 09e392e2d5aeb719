import { readFileSync } from 'node:fs'
import { PNG } from 'pngjs'
import { expect } from 'vitest'
import { browserConfig, onEachProvider, pageFile, PROVIDERS } from '../../support/browser.js'
import { createProject } from '../../support/project.js'

const [NAVY, GOLD, MAGENTA] = [
  [0, 0, 128],
  [255, 215, 0],
  [255, 0, 255],
]

function png(width, height, colourAt) {
  const data = Buffer.from(
    Array.from({ length: width * height }, (_, at) => [...colourAt(at % width, Math.floor(at / width)), 255]).flat(),
  )
  return PNG.sync.write({ width, height, data })
}

onEachProvider('captures are whole and exact, and each kind of failure says what to do', async provider => {
  const name = stem => `${stem}-${PROVIDERS[provider]}-${process.platform}.png`
  const stored = stem => `__screenshots__/a.test.js/${name(stem)}`
  const project = createProject({
    'vitest.config.js': browserConfig({
      provider,
      browser: 'viewport: { width: 120, height: 80 }, expect: { toMatchScreenshot: { timeout: 30_000 } }',
    }),
    [stored('page')]: png(120, 80, (x, y) => (x < 30 && y < 20 ? MAGENTA : NAVY)),
    [stored('long')]: png(150, 250, (_, y) => (y < 10 ? GOLD : NAVY)),
    [stored('pinned')]: png(20, 200, () => NAVY),
    [stored('changed')]: png(30, 20, x => (x < 3 ? GOLD : NAVY)),
    [stored('shrunk')]: png(24, 16, () => NAVY),
    [stored('lfs')]: 'version https://git-lfs.github.com/spec/v1\n',
    'a.test.js': pageFile`
      const block = (style, inner = '') => { show('<div style="background: navy; ' + style + '">' + inner + '</div>'); return $('div') }
      test('the page, with a mask', async () => {
        block('height: 80px', '<p style="margin: 0; width: 30px; height: 20px">' + Math.random() + '</p>').style.fontSize = 0
        await expect(page).toMatchScreenshot('page', { screenshotOptions: { mask: [$('p')] } })
      })
      test('a size that follows the viewport, under a sticky header', async () => {
        await expect(block('width: 150px; height: calc(300vh + 10px)', '<p style="position: sticky; top: 0; margin: 0; height: 10px; background: gold"></p>')).toMatchScreenshot('long')
        expect([scrollY, $('p').style.position]).toEqual([0, 'sticky'])
      })
      test('what scrolling cannot reach', async () => {
        await expect(block('position: fixed; top: 0; width: 20px; height: 200px')).toMatchScreenshot('pinned')
        expect(innerHeight).toBe(80)
      })
      test.each(['changed', 'shrunk', 'lfs', 'new'])('%s', name => expect(block('width: 30px; height: 20px')).toMatchScreenshot(name))`,
  })
  const { errors, output } = await project.run()
  expect(errors, output).toEqual({
    changed: expect.stringContaining('60 pixels (ratio 0.10) differ'),
    shrunk: expect.stringMatching(/shrunk copy.*--update/),
    lfs: expect.stringMatching(/lfs-\w+-\w+\.png is not a readable PNG: it is a Git LFS pointer/),
    new: expect.stringContaining('a new one was created'),
  })
  const pixels = path => PNG.sync.read(readFileSync(project.path(path))).data
  expect(pixels(stored('new')).equals(pixels(`.vitest-attachments/a.test.js/${name('changed-actual')}`))).toBe(true)
  expect([...pixels(`.vitest-attachments/a.test.js/${name('changed-diff')}`).subarray(0, 3)]).toEqual([255, 0, 0])
})
