// Runs a small failing project with the built package, and draws its output: node docs/pictures/failing-run.mjs
import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const FILES = {
  'cart.ts': `export function checkout(prices: number[]) {
  const net = prices.reduce((sum, price) => sum + price, 0)
  return { net, tax: Math.floor(net * 0.19) }
}
`,
  'cart.test.ts': `import { describe, expect, test } from 'vitest'
import { checkout } from './cart'

describe('checkout', () => {
  test('adds up prices', () => {
    expect(checkout([20, 5]).net).toBe(25)
  })
  test('rounds tax', () => {
    expect(checkout([20, 5])).toEqual({ net: 25, tax: 5 })
  })
})
`,
  'stock.test.ts': `import { expect, test } from 'vitest'
test.for([1, 2, 3])('keeps %i in stock', count => expect(count).toBeGreaterThan(0))
`,
}

const PALETTE = ['#161b22', '#ff7b72', '#56d364', '#e3b341', '#79c0ff', '#d2a8ff', '#56d4dd', '#e6edf3']
const [GRAY, CELL, LINE, MARGIN, COLUMNS] = ['#8b949e', 8.4, 19, 18, 96]

function run() {
  const home = realpathSync(mkdtempSync(join(tmpdir(), 'tutti-picture-')))
  const root = join(home, 'shop')
  mkdirSync(root)
  for (const [name, content] of Object.entries(FILES)) writeFileSync(join(root, name), content)
  const bin = join(process.env.TUTTI_PACKAGE ?? fileURLToPath(new URL('../..', import.meta.url)), 'bin/tutti.js')
  // The shell puts both streams in one pipe, which keeps their order.
  const { stdout, status } = spawnSync('sh', ['-c', '"$0" "$1" run 2>&1', process.execPath, bin], {
    cwd: root,
    encoding: 'utf8',
    env: { PATH: process.env.PATH, FORCE_COLOR: '1' },
  })
  rmSync(home, { recursive: true })
  if (status !== 1 || !stdout.includes('1 failed')) throw new Error(`The run did not fail as planned:\n${stdout}`)
  return `$ npx tutti run\n${stdout
    .replaceAll(home, '~')
    .trimEnd()
    .replace(/\n{3,}/g, '\n\n')}`
}

function restyle(style, code) {
  if (code >= 30 && code <= 37) return { ...style, color: PALETTE[code - 30] }
  if (code >= 40 && code <= 47) return { ...style, background: PALETTE[code - 40] }
  const changes = {
    1: { bold: true },
    2: { dim: true },
    22: { bold: false, dim: false },
    39: { color: undefined },
    49: { background: undefined },
    90: { color: GRAY },
  }
  return { ...style, ...changes[code] }
}

function drawSpan(text, { color = PALETTE[7], background, bold, dim }, row, column) {
  const [x, y, width] = [(MARGIN + column * CELL).toFixed(1), MARGIN + row * LINE, ([...text].length * CELL).toFixed(1)]
  if (/^⎯+$/.test(text)) return `<rect x="${x}" y="${y + 9}" width="${width}" height="1" fill="${color}"/>`
  const box = background ? `<rect x="${x}" y="${y}" width="${width}" height="${LINE}" fill="${background}"/>` : ''
  const escaped = text.replace(/[&<>]/g, character => `&#${character.charCodeAt(0)};`).replaceAll(' ', '\u00A0')
  return text.trim()
    ? `${box}<text x="${x}" y="${y + 14}" textLength="${width}" fill="${color}"${bold ? ' font-weight="bold"' : ''}${dim ? ' opacity=".65"' : ''}>${escaped}</text>`
    : box
}

function draw(output) {
  const shapes = []
  let [style, row, column] = [{}, 0, 0]
  // oxlint-disable-next-line no-control-regex -- colour codes begin with the escape character
  for (const [piece, code] of output.matchAll(/\x1B\[(\d+)m|\n|[^\x1B\n]+/g)) {
    if (code) style = restyle(style, Number(code))
    else if (piece === '\n') [row, column] = [row + 1, 0]
    else {
      shapes.push(drawSpan(piece, style, row, column))
      column += [...piece].length
    }
  }
  const size = `width="${Math.ceil(COLUMNS * CELL + 2 * MARGIN)}" height="${(row + 1) * LINE + 2 * MARGIN}"`
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="14">
<title>A run of Tutti with one failing test</title>
<rect ${size} rx="8" fill="${PALETTE[0]}"/>
${shapes.filter(Boolean).join('\n')}
</svg>
`
}

writeFileSync(new URL('failing-run.svg', import.meta.url), draw(run()))
