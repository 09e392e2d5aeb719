import type { RunEvent } from '../model/events.js'
import type { Size } from '../model/page-protocol.js'
import type { Theme } from '../model/results-page.js'
import { walkTests } from '../model/task-tree.js'

const PANEL = { width: 420, height: 280 }
const MARKS: Record<string, [mark: string, color: string] | undefined> = {
  pass: ['✓', 'light-dark(#167a3a, #52c98a)'],
  fail: ['✗', 'light-dark(#c0262d, #ff8088)'],
  skip: ['↓', 'light-dark(#6b7280, #99a1b3)'],
}

/** Lists the tests of the run beside the frame, for the option `browser.ui`. */
export class ResultsPanel {
  readonly #element = document.body.appendChild(document.createElement('aside'))
  readonly #rows = new Map<string, { row: HTMLElement; name: string }>()

  constructor(
    private readonly position: 'right' | 'bottom',
    theme: Theme,
  ) {
    this.#element.style.cssText =
      'position: fixed; inset: 0; overflow: auto; padding: 12px; background: light-dark(#f3f4f6, #111318); ' +
      `color-scheme: ${theme === 'auto' ? 'light dark' : theme}; color: CanvasText; ` +
      'font: 13px/1.5 ui-monospace, monospace; white-space: pre-wrap'
  }

  /** Moves out of the frame's way, and gives the room that both need. */
  placeBeside({ width, height }: Size): Size {
    const isRight = this.position === 'right'
    Object.assign(this.#element.style, isRight ? { left: `${width}px` } : { top: `${height}px` })
    return isRight ? { width: width + PANEL.width, height } : { width, height: height + PANEL.height }
  }

  clear(): void {
    this.#rows.clear()
    this.#element.replaceChildren()
  }

  show(event: RunEvent): void {
    if (event.type === 'collected') {
      this.#add(event.file.id, event.file.name).style.fontWeight = 'bold'
      for (const test of walkTests(event.file))
        this.#add(test.id, test.fullTestName ?? test.name).style.marginLeft = '2ch'
    }
    if (event.type !== 'task' || !event.step.endsWith('-finished')) return
    const shown = this.#rows.get(event.id)
    if (!shown) return
    const [mark, color] = MARKS[event.result?.state ?? ''] ?? MARKS.skip!
    // oxlint-disable-next-line no-control-regex -- messages may hold the terminal's colours
    const messages = event.result?.errors?.map(({ message }) => String(message).replace(/\x1B\[\d+m/g, '')) ?? []
    shown.row.textContent = [`${mark} ${shown.name}`, ...messages].join('\n')
    shown.row.style.color = color
  }

  #add(id: string, name: string): HTMLElement {
    const row = this.#element.appendChild(Object.assign(document.createElement('div'), { textContent: `· ${name}` }))
    this.#rows.set(id, { row, name })
    return row
  }
}
