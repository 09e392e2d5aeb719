import type { BrowserContextOptions, CDPSession, Page } from 'playwright'
import type { BrowserTraceOptions } from '../../../config/browser-types.js'
import type { CaptureOptions, InputStep, Rectangle, Size } from '../../../model/page-protocol.js'
import { Picture } from '../../../screenshot/image.js'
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
  #camera: { session: CDPSession; viewport?: string } | undefined

  constructor(
    readonly page: Page,
    private readonly given: BrowserContextOptions,
    trace: BrowserTraceOptions,
    readonly close: () => Promise<void>,
  ) {
    this.tracer = createTracer(page, trace)
  }

  async perform(steps: InputStep[]): Promise<void> {
    for (const step of steps) await this.#perform(step)
  }

  async resize({ width, height }: Size): Promise<void> {
    const current =
      this.page.viewportSize() ?? (await this.page.evaluate<Size>('({ width: innerWidth, height: innerHeight })'))
    // The user's own viewport is the least. With `null`, that is the window's size.
    const least = this.given.viewport === null ? current : this.given.viewport
    const size = { width: Math.max(width, least?.width ?? 0), height: Math.max(height, least?.height ?? 0) }
    if (size.width !== current.width || size.height !== current.height) await this.page.setViewportSize(size)
  }

  async capture(clip: Rectangle, options: CaptureOptions): Promise<Picture> {
    if (this.#hasPlainScreen && !options.omitBackground && options.type !== 'jpeg') return this.#captureDirectly(clip)
    return new Picture(await this.page.screenshot({ ...options, clip, caret: 'initial', timeout: 0 }))
  }

  async devTools(): Promise<DevToolsSession> {
    return (await (this.#devTools ??= this.page.context().newCDPSession(this.page))) as DevToolsSession
  }

  /** Whether all that is emulated of the screen is its size. A test may have changed more through `cdp()`. */
  get #hasPlainScreen(): boolean {
    const { deviceScaleFactor = 1, isMobile, screen } = this.given
    const isChromium = this.page.context().browser()?.browserType().name() === 'chromium'
    return (
      isChromium &&
      deviceScaleFactor === 1 &&
      !isMobile &&
      !screen &&
      !this.#devTools &&
      this.page.viewportSize() !== null
    )
  }

  /** The page has prepared itself. Playwright would do so again, which takes nearly as long as the capture. */
  async #captureDirectly(clip: Rectangle): Promise<Picture> {
    const camera = (this.#camera ??= { session: await this.page.context().newCDPSession(this.page) })
    const { width, height } = this.page.viewportSize()!
    // After a capture, Chromium goes back to the emulation of the session that asked for it.
    if (camera.viewport !== `${width}x${height}`) {
      await camera.session.send('Emulation.setDeviceMetricsOverride', {
        width,
        height,
        screenWidth: width,
        screenHeight: height,
        deviceScaleFactor: 1,
        mobile: false,
      })
      camera.viewport = `${width}x${height}`
    }
    return new Picture(
      Buffer.from(
        (await camera.session.send('Page.captureScreenshot', { clip: { ...clip, scale: 1 } })).data,
        'base64',
      ),
    )
  }

  async #perform(step: InputStep): Promise<void> {
    const { mouse, keyboard } = this.page
    switch (step.type) {
      case 'move':
        return mouse.move(step.to.x, step.to.y, { steps: step.steps })
      case 'click':
        return mouse.click(step.at.x, step.at.y, { button: step.button, clickCount: step.count, delay: step.delay })
      case 'press':
        return mouse.down({ button: step.button })
      case 'release':
        return mouse.up({ button: step.button })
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
