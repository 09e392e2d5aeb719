import type { Browser } from 'webdriverio'
import { TuttiError } from '../../../model/error.js'
import {
  type CaptureOptions,
  FRAME_SELECTOR,
  type InputStep,
  type Rectangle,
  type Size,
} from '../../../model/page-protocol.js'
import { cropImage, decodePng, Picture } from '../../../screenshot/image.js'
import type { DevToolsSession, PageDriver } from '../driver.js'
import { toActionSources } from './webdriver-actions.js'

const MEASURE = 'return { width: innerWidth, height: innerHeight }'

function unsupported(feature: string): TuttiError {
  return new TuttiError('TUTTI_UNSUPPORTED', `${feature} needs the Playwright provider.`)
}

/** Drives the one page of a WebDriver session. */
export class WebDriverDriver implements PageDriver {
  #pointers = 0
  readonly #held = new Set<string>()
  #viewport: Size | undefined

  constructor(
    readonly browser: Browser,
    readonly close: () => Promise<void>,
  ) {}

  get #isChromium(): boolean {
    return /chrom|edge/i.test(this.browser.capabilities.browserName ?? '')
  }

  async perform(steps: InputStep[]): Promise<void> {
    // One pointer would count two separate clicks on the same spot as a double click.
    // But only the one that pressed a button can release it.
    if (this.#held.size === 0 && steps.some(step => step.type === 'click' || step.type === 'press')) this.#pointers++
    for (const step of steps) {
      if (step.type === 'press') this.#held.add(step.button ?? 'left')
      if (step.type === 'release') this.#held.delete(step.button ?? 'left')
    }
    const [only] = steps
    if (this.#isChromium && steps.length === 1 && only.type === 'insert')
      await this.#send('Input.insertText', { text: only.text })
    else await this.browser.performActions(toActionSources(steps, `mouse-${this.#pointers}`))
  }

  async resize(size: Size): Promise<void> {
    const inner = (this.#viewport ??= (await this.browser.executeScript(MEASURE, [])) as Size)
    if (inner.width >= size.width && inner.height >= size.height) return
    const outer = await this.browser.getWindowRect()
    await this.browser.setWindowRect(
      null,
      null,
      outer.width + Math.max(0, size.width - inner.width),
      outer.height + Math.max(0, size.height - inner.height),
    )
    this.#viewport = (await this.browser.executeScript(MEASURE, [])) as Size
  }

  async capture(clip: Rectangle, { type = 'png', quality, omitBackground, scale }: CaptureOptions): Promise<Picture> {
    const ratio = (await this.browser.executeScript('return devicePixelRatio', [])) as number
    if (this.#isChromium) {
      if (omitBackground)
        await this.#send('Emulation.setDefaultBackgroundColorOverride', { color: { r: 0, g: 0, b: 0, a: 0 } })
      const { data } = (await this.#send('Page.captureScreenshot', {
        format: type,
        quality,
        clip: { ...clip, scale: scale === 'css' ? 1 / ratio : 1 },
      })) as { data: string }
      if (omitBackground) await this.#send('Emulation.setDefaultBackgroundColorOverride', {})
      return new Picture(Buffer.from(data, 'base64'))
    }
    if (type !== 'png' || omitBackground || (scale === 'css' && ratio !== 1))
      throw unsupported('In this browser, a JPEG, a transparent background or a CSS scale')
    const [x, y, width, height] = [clip.x, clip.y, clip.width, clip.height].map(length => Math.floor(length * ratio))
    return new Picture(
      cropImage(decodePng(Buffer.from(await this.browser.takeScreenshot(), 'base64')), { x, y, width, height }),
    )
  }

  async devTools(): Promise<DevToolsSession> {
    if (!this.#isChromium)
      throw new TuttiError('TUTTI_UNSUPPORTED', 'The Chrome DevTools Protocol needs Chrome or Edge.')
    return {
      send: (method, params) => this.#send(method, params),
      on() {
        throw unsupported('Listening to events of the Chrome DevTools Protocol')
      },
    }
  }

  async inTestFrame<T>(command: () => Promise<T>): Promise<T> {
    await this.browser.switchFrame(this.browser.$(FRAME_SELECTOR))
    try {
      return await command()
    } finally {
      await this.browser.switchFrame(null)
    }
  }

  #send(method: string, params: unknown = {}): Promise<unknown> {
    return this.browser.sendCommandAndGetResult(method, params as object)
  }
}
