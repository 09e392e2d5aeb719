import { writtenText } from '../../evaluator/written-text.js'
import { loading } from './load-observer.js'

const { apply } = Reflect

/**
 * Makes a function of an ES package give the text that its author wrote. Packages send that text to threads and pages,
 * where the compiler's names mean nothing.
 */
export function showFunctionsAsWritten(): void {
  const native = Function.prototype.toString
  const { toString } = {
    toString(this: unknown): string {
      const text: string = apply(native, this === toString ? native : this, [])
      return writtenText(loading.prober?.text(text) ?? text)
    },
  }
  // oxlint-disable-next-line no-extend-native -- nothing else decides what a function's text is
  Function.prototype.toString = toString
}
