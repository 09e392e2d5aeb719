import type { Namespace } from '../model/basic-types.js'
import { namespaceOf } from './namespace.js'

function ignore(): void {}

/** `import.meta.hot` where nothing is ever replaced. */
export function createHotContext(): Record<string, unknown> {
  return {
    data: {},
    accept: ignore,
    acceptExports: ignore,
    prune: ignore,
    dispose: ignore,
    decline: ignore,
    invalidate: ignore,
    on: ignore,
    off: ignore,
    send: ignore,
  }
}

function styleOf(id: string): HTMLStyleElement | undefined {
  const styles = [...document.querySelectorAll<HTMLStyleElement>('style[data-vite-dev-id]')]
  return styles.find(style => style.getAttribute('data-vite-dev-id') === id)
}

function updateStyle(id: string, css: string): void {
  if (typeof document === 'undefined') return
  const style = styleOf(id) ?? document.createElement('style')
  style.setAttribute('type', 'text/css')
  style.setAttribute('data-vite-dev-id', id)
  style.textContent = css
  if (!style.isConnected) document.head.append(style)
}

function removeStyle(id: string): void {
  if (typeof document !== 'undefined') styleOf(id)?.remove()
}

/** What Vite's plugins import from `/@vite/client`. Styles reach the document, if there is one. */
export function createViteClient(): Namespace {
  const injectQuery = (id: string): string => id
  return namespaceOf(Object.entries({ createHotContext, injectQuery, updateStyle, removeStyle }))
}
