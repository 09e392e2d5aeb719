import { createHash } from 'node:crypto'
import { relative } from 'pathe'
import type { FileOptions } from '../config/types.js'

const STYLE_SHEET = /\.(?:css|less|sass|scss|styl|stylus|pcss|postcss|sss)(?:$|\?)/
const STYLE_MODULE = new RegExp(`\\.module${STYLE_SHEET.source}`)

type CssOption = FileOptions['css']

function hashOf(root: string, file: string): string {
  return createHash('sha1').update(relative(root, file)).digest('hex').slice(0, 6)
}

export function isStyleSheet(id: string): boolean {
  return STYLE_SHEET.test(id)
}

/** The module that stands in for a style sheet which the `css` option does not ask for. */
export function styleStandIn(id: string, root: string, option: CssOption): string | undefined {
  if (!STYLE_SHEET.test(id) || isProcessed(id, option)) return undefined
  if (!STYLE_MODULE.test(id) || /[?&]inline(?:&|$)/.test(id)) return 'export default ""'
  const name = strategyOf(option) === 'non-scoped' ? 'name' : `\`_\${name}_${hashOf(root, id)}\``
  const handler = `{ get: (_, name) => typeof name === 'string' ? ${name} : undefined }`
  return `export default new Proxy(Object.create(null), ${handler})`
}

/** Names the classes of processed CSS modules, unless that is left to Vite. */
export function classNamer(
  root: () => string,
  option: CssOption,
): ((name: string, file: string) => string) | undefined {
  const strategy = strategyOf(option)
  if (strategy === 'scoped') return undefined
  return (name, file) => (strategy === 'non-scoped' ? name : `_${name}_${hashOf(root(), file)}`)
}

function strategyOf(option: CssOption): string {
  return (typeof option === 'object' && option.modules?.classNameStrategy) || 'stable'
}

function isProcessed(id: string, option: CssOption): boolean {
  if (typeof option !== 'object') return option === true
  const matches = (patterns: RegExp | RegExp[] = []): boolean =>
    [patterns].flat().some(pattern => id.search(pattern) >= 0)
  return !matches(option.exclude) && matches(option.include)
}
