import type { Definition } from '../../evaluator/definition.js'
import { loading } from './load-observer.js'

const { toString: errorHeading } = Error.prototype

/**
 * Makes every stack trace show the positions that the user wrote. `find` gives the module behind a frame's file name.
 */
export function mapStackTraces(find: (filename: string) => Definition | undefined): void {
  const prepareAsNode = Error.prepareStackTrace as typeof Error.prepareStackTrace | undefined

  function describe(site: NodeJS.CallSite): string {
    const text = String(site)
    const [filename, line, column] = [site.getFileName(), site.getLineNumber(), site.getColumnNumber()]
    const definition = filename && find(filename)
    if (!definition || !line || !column) return text
    const plain = loading.prober?.codeOf(definition)?.plainPosition(line, column - 1)
    if (plain) loading.observer?.frame(definition, plain.offset)
    const original = definition.positions.original({ line, column: plain?.column ?? column - 1 })
    const file = definition.rules === 'package' ? filename : original.file
    const mapped = text.replace(
      `${filename}:${line}:${column}`,
      () => `${file}:${original.line}:${original.column + 1}`,
    )
    // A module's body is called on the global object, which V8 would name.
    return mapped.replace(/^(?:Object|global)\.<anonymous> \((.*)\)$/, '$1')
  }

  Error.prepareStackTrace = function prepareStackTrace(error, sites): string {
    const heading = prepareAsNode ? prepareAsNode(error, []) : errorHeading.call(error)
    return heading + sites.map(site => `\n    at ${describe(site)}`).join('')
  }
}
