import { documentOffset } from '../input/geometry.js'
import { targetOf } from '../locators/engine.js'
import type { ScreenshotOptions } from '../types/screenshot.js'

export type Undo = () => void

/** The document, and the shadow roots and frames in it that can be reached. */
export function rootsWithin(root: Document | ShadowRoot): (Document | ShadowRoot)[] {
  const inner = [...root.querySelectorAll('*')].flatMap(
    element => element.shadowRoot ?? (element as HTMLIFrameElement).contentDocument ?? [],
  )
  return [root, ...inner.flatMap(rootsWithin)]
}

/** Sets a property that wins over every rule. */
export function overrideStyle(element: HTMLElement, property: string, value: string): Undo {
  const [before, priority, hadStyle] = [
    element.style.getPropertyValue(property),
    element.style.getPropertyPriority(property),
    element.hasAttribute('style'),
  ]
  element.style.setProperty(property, value, 'important')
  return () => {
    element.style.setProperty(property, before, priority)
    if (!hadStyle && !element.getAttribute('style')) element.removeAttribute('style')
  }
}

function addStyle(root: Document | ShadowRoot, css: string): Undo {
  const style = Object.assign(document.createElement('style'), { textContent: css })
  ;('documentElement' in root ? root.documentElement : root).append(style)
  return () => style.remove()
}

/** One that ends is shown at its end, and an endless one at its start. */
function stopAnimation(animation: Animation): Undo[] {
  if (!animation.effect || animation.playbackRate === 0) return []
  if (Number.isFinite(animation.effect.getComputedTiming().endTime)) {
    animation.finish()
    return []
  }
  animation.cancel()
  return [() => animation.play()]
}

export function undoAll(steps: Undo[]): void {
  for (const step of steps.toReversed()) step()
}

/** Makes the page look as the options ask. */
export function setStage({ animations, caret = 'hide', style }: ScreenshotOptions): Undo[] {
  return rootsWithin(document).flatMap(root => [
    ...(style ? [addStyle(root, style)] : []),
    ...(caret === 'hide' && root.activeElement?.matches(':read-write')
      ? [overrideStyle(root.activeElement as HTMLElement, 'caret-color', 'transparent')]
      : []),
    ...(animations === 'disabled' ? root.getAnimations().flatMap(stopAnimation) : []),
  ])
}

/** Covers the masked elements where they are now. The covers are in the outer page, above even a modal dialog. */
export function drawMasks({ mask = [], maskColor = '#ff00ff' }: ScreenshotOptions): Undo {
  const covers = mask
    .flatMap(subject => targetOf(subject).all())
    .map(element => {
      const [{ x, y, width, height }, frame] = [element.getBoundingClientRect(), documentOffset(element)]
      const cover = parent.document.createElement('div')
      Object.assign(cover.style, {
        position: 'fixed',
        left: `${x + frame.x}px`,
        top: `${y + frame.y}px`,
        width: `${width}px`,
        height: `${height}px`,
        background: maskColor,
        pointerEvents: 'none',
      })
      return parent.document.body.appendChild(cover)
    })
  return () => covers.forEach(cover => cover.remove())
}
