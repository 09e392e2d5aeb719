import type { CDPSession, Page } from 'playwright'
import type { CaptureOptions, InputStep, Rectangle, Size } from '../../../model/page-protocol.js'
import { Picture } from '../../../screenshot/image.js'
import type { BrowserTraceOptions } from '../../config/browser-types.js'
import type { DevToolsSession, PageDriver, Tracer } from '../driver.js'

function createTracer(page: Page, { screenshots = true, snapshots = true }: BrowserTraceOptions): Tracer {
  const { tracing } = page.context()
  let started: Promise<unknown> | undefined
  return {
    async start(title) {
      await (started ??= tracing.start({ screenshots, snapshots, sources: false }))
      await tracing.startChunk({ title })
    },
    stop: path => tracing.stopChunk({ path }),
    async group(name, location) {
      await tracing.group(name, { location })
      // Playwright keeps the DOM only around a call to the page.
      await page.evaluate('0')
    },
    endGroup: () => tracing.groupEnd(),
  }
}

/** Drives one page through Playwright. */
export class PlaywrightDriver implements PageDriver {
  readonly tracer: Tracer
  #devTools: Promise<CDPSession> | undefined

  /** `least` is the viewport that the user gave the context. With `null`, the window keeps its own size. */
  constructor(readonly page: Page, private readonly least: Size | null | undefined, trace: BrowserTraceOptions, readonly close: () => Promise<void>) {
    this.tracer = createTracer(page, trace)
  }

  async perform(steps: InputStep[]): Promise<void> {
    for (const step of steps) await this.#perform(step)
  }

  async resize({ width, height }: Size): Promise<void> {
    const current = this.page.viewportSize() ?? await this.page.evaluate<Size>('({ width: innerWidth, height: innerHeight })')
    const least = this.least === null ? current : this.least
    const size = { width: Math.max(width, least?.width ?? 0), height: Math.max(height, least?.height ?? 0) }
    if (size.width !== current.width || size.height !== current.height) await this.page.setViewportSize(size)
  }

  async capture(clip: Rectangle, options: CaptureOptions): Promise<Picture> {
    return new Picture(await this.page.screenshot({ ...options, clip, caret: 'initial', timeout: 0 }))
  }

  async devTools(): Promise<DevToolsSession> {
    return await (this.#devTools ??= this.page.context().newCDPSession(this.page)) as DevToolsSession
  }

  async #perform(step: InputStep): Promise<void> {
    const { mouse, keyboard } = this.page
    switch (step.type) {
      case 'move':
        return mouse.move(step.to.x, step.to.y, { steps: step.steps })
      case 'click':
        return mouse.click(step.at.x, step.at.y, { button: step.button, clickCount: step.count, delay: step.delay })
      case 'press':
        return mouse.down()
      case 'release':
        return mouse.up()
      case 'wheel':
        await mouse.move(step.at.x, step.at.y)
        return mouse.wheel(step.delta.x, step.delta.y)
      // Playwright knows the keys of a US keyboard. Any other character arrives as from an input method.
      case 'keydown':
        return isForeign(step.key) ? keyboard.insertText(step.key) : keyboard.down(step.key)
      case 'keyup':
        return isForeign(step.key) ? undefined : keyboard.up(step.key)
      case 'insert':
        return keyboard.insertText(step.text)
    }
  }
}

function isForeign(key: string): boolean {
  return /[^ -~]/.test(key)
}
