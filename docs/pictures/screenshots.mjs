// Makes the three pictures of docs/browser.md with a real run, in which a card has changed. Build first.
import { execFileSync } from 'node:child_process'
import { copyFileSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'

const repository = resolve(import.meta.dirname, '../..')
const root = mkdtempSync(join(tmpdir(), 'tutti-picture-'))
symlinkSync(join(repository, 'node_modules'), join(root, 'node_modules'))
writeFileSync(
  join(root, 'vitest.config.mjs'),
  `import { playwright } from 'vitest/browser-playwright'
export default { test: { globals: true, browser: { enabled: true, headless: true, provider: playwright(), instances: [{ browser: 'chromium' }] } } }`,
)

function run({ price, padding }, ...flags) {
  const card = `<article style="box-sizing: border-box; width: 240px; height: 132px; padding: 18px; border: 1px solid #ccd; border-radius: 10px; font: 15px sans-serif">
    <b style="font-size: 19px">Green tea</b><p style="margin: 8px 0 14px; color: #556">100 g for ${price}</p>
    <button style="padding: 7px ${padding}px; border: 0; border-radius: 6px; background: #17694a; color: white; font: inherit">Add to cart</button></article>`
  writeFileSync(
    join(root, 'card.test.js'),
    `test('card', async () => {
    document.body.innerHTML = ${JSON.stringify(card)}
    await expect(document.querySelector('article')).toMatchScreenshot('card')
  })`,
  )
  execFileSync(process.execPath, [join(process.env.TUTTI_PACKAGE ?? repository, 'bin/tutti.js'), 'run', ...flags], {
    cwd: root,
    stdio: 'inherit',
  })
}

run({ price: '€4.50', padding: 14 }, '--update')
try {
  run({ price: '€4.90', padding: 22 })
} catch {
  // The mismatch is the point.
}
const suffix = `chromium-${process.platform}.png`
copyFileSync(
  join(root, '__screenshots__/card.test.js', `card-${suffix}`),
  join(import.meta.dirname, 'card-reference.png'),
)
for (const kind of ['actual', 'diff'])
  copyFileSync(
    join(root, '.vitest-attachments/card.test.js', `card-${kind}-${suffix}`),
    join(import.meta.dirname, `card-${kind}.png`),
  )
rmSync(root, { recursive: true })
