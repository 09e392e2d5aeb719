import { type Config, type NewPlugin, type Plugin, plugins, type Printer, type Refs } from 'pretty-format'

/** Stands for a shadow root among the children of its host. */
class ShadowContent {
  constructor(readonly nodes: Node[]) {}
}

const shadowContent: NewPlugin = {
  test: value => value instanceof ShadowContent,
  serialize({ nodes }: ShadowContent, config, indentation, depth, refs, printer) {
    const inner = indentation + config.indent
    const lines = nodes.map(node => config.spacingOuter + inner + printer(node, config, inner, depth, refs))
    return `#shadow-root${lines.join('')}`
  },
}

/** Render libraries give their container such a test id, whose number depends on the tests before. */
const isGenerated = ({ value }: Attr): boolean => /^__vitest_\d+__$/.test(value)

const elementWithGeneratedId: NewPlugin = {
  test: value => plugins.DOMElement.test(value) && Array.from<Attr>(value.attributes ?? []).some(isGenerated),
  serialize({ nodeType, tagName, attributes, childNodes }: Element, ...rest) {
    const written = Array.from(attributes).filter(one => !isGenerated(one))
    return plugins.DOMElement.serialize({ nodeType, tagName, attributes: written, childNodes }, ...rest)
  },
}

const elementWithShadow: NewPlugin = {
  test: value => plugins.DOMElement.test(value) && value.shadowRoot?.children.length > 0,
  serialize({ nodeType, tagName, attributes, childNodes, shadowRoot }: Element, ...rest) {
    const children = [new ShadowContent([...shadowRoot!.children]), ...childNodes]
    return plugins.DOMElement.serialize({ nodeType, tagName, attributes, childNodes: children }, ...rest)
  },
}

function printFields(
  fields: [string, unknown][],
  config: Config,
  indentation: string,
  depth: number,
  refs: Refs,
  printer: Printer,
): string {
  const inner = indentation + config.indent
  const lines = fields.map(([key, value]) => `${inner}"${key}": ${printer(value, config, inner, depth, refs)}`)
  const body = lines.join(`,${config.spacingInner}`) + (config.min ? '' : ',')
  return `{${config.spacingOuter}${body}${config.spacingOuter}${indentation}}`
}

/** Prints all that equality looks at in an error, where the default is its message alone. */
export const errorFields: NewPlugin = {
  test: value => value instanceof Error,
  serialize(error: Error, config, indentation, depth, refs, printer) {
    if (refs.includes(error)) return '[Circular]'
    const name = error.name === 'Error' ? error.constructor?.name || 'Error' : error.name
    if (depth >= config.maxDepth) return `[${name}]`
    const fields = {
      message: error.message,
      ...(error.cause !== undefined && { cause: error.cause }),
      ...(error instanceof AggregateError && { errors: error.errors }),
      ...(error as object),
    }
    return `${name} ${printFields(Object.entries(fields), config, indentation, depth + 1, [...refs, error], printer)}`
  },
}

interface PrintedSpy {
  getMockName: () => string
  mock: { calls: unknown[]; results: unknown[] }
}

/** Prints a mock function with its calls. */
export const mockFunction: NewPlugin = {
  test: value => Boolean(value?._isMockFunction),
  serialize(spy: PrintedSpy, ...printing) {
    const name = spy.getMockName()
    const label = name === 'vi.fn()' ? '[MockFunction]' : `[MockFunction ${name}]`
    const { calls, results } = spy.mock
    if (calls.length === 0) return label
    return `${label} ${printFields(Object.entries({ calls, results }), ...printing)}`
  },
}

/** The plugins that every printed value goes through. */
export function standardPlugins(printShadowRoot: boolean): Plugin[] {
  const { ReactTestComponent, ReactElement, DOMElement, DOMCollection, Immutable, AsymmetricMatcher } = plugins
  const shadow = printShadowRoot ? [shadowContent, elementWithShadow] : []
  const dom = [...shadow, elementWithGeneratedId, DOMElement, DOMCollection]
  return [ReactTestComponent, ReactElement, ...dom, Immutable, AsymmetricMatcher]
}
