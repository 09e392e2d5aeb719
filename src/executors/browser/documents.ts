import { readFileSync } from 'node:fs'
import { isAbsolute, join, resolve } from 'pathe'
import type { BrowserScript } from '../../config/browser-types.js'
import { invalidOption } from '../../config/values.js'
import type { Project } from '../../engine/project.js'
import { OWN_PATH } from '../../model/page-protocol.js'

const HEAD =
  '<!DOCTYPE html><html lang="en"><head><meta charset="UTF-8"><link rel="icon" href="data:,">' +
  '<meta name="viewport" content="width=device-width, initial-scale=1.0">'
// The same styles as in Vitest's page, so that screenshots agree.
const STYLES = '<style>html { padding: 0; margin: 0 } body { margin: 0; min-height: 100vh }</style>'
// Vite would give the styles to every plugin as a source of the project, so they are filled in afterwards.
const STYLES_SLOT = '<style data-tutti=""></style>'
const TESTER = `${HEAD}<title>Tutti tester</title>${STYLES_SLOT}</head><body></body></html>`

function readTemplate(path: string): string {
  try {
    return readFileSync(path, 'utf8')
  } catch (cause) {
    throw invalidOption(`The option "browser.testerHtmlPath" names ${path}, which cannot be read.`, { cause })
  }
}

/** Where Vite would serve a file. */
function servedPath(path: string, root: string): string {
  return path.startsWith(`${root}/`) ? path.slice(root.length) : join('/@fs', path)
}

/**
 * The document that a test file starts with. Our script comes first, to take the timers before anything replaces them.
 */
export async function testerDocument({ config, vite }: Project, scriptVersion: string): Promise<string> {
  const path = config.browser.testerHtmlPath && resolve(config.root, config.browser.testerHtmlPath)
  const transformed = await (path
    ? vite.transformIndexHtml(servedPath(path, config.root), readTemplate(path))
    : vite.transformIndexHtml('/index.html', TESTER))
  const html = transformed
    .replace(STYLES_SLOT, STYLES)
    .replace(/\s*<script type="module" src="[^"]*\/@vite\/client"><\/script>/, '')
  const start = /<head(?:\s[^>]*)?>/i.exec(html) ?? /<!doctype[^>]*>/i.exec(html)
  const at = start ? start.index + start[0].length : 0
  const script = `<script src="${OWN_PATH}tester.js?v=${scriptVersion}" charset="utf-8"></script>`
  return html.slice(0, at) + script + html.slice(at)
}

function attribute(name: string, value: string): string {
  return ` ${name}="${value.replace(/[&"<]/g, character => `&#${character.charCodeAt(0)};`)}"`
}

async function scriptTag(
  { config, vite }: Project,
  { id, content, src, async, type = 'module' }: BrowserScript,
  index: number,
): Promise<string> {
  const { pluginContainer } = vite.environments.client
  const resolved =
    src && !/^https?:/.test(src)
      ? (await pluginContainer.resolveId(src, join(config.root, 'index.html')))?.id
      : undefined
  const url = resolved && isAbsolute(resolved) ? join(vite.config.base, '@fs', resolved) : src
  const file = join(config.root, id ?? `injected-${index}.js`)
  await vite.environments.client.moduleGraph.ensureEntryFromUrl(file)
  const code = content && type === 'module' ? (await pluginContainer.transform(content, file)).code : (content ?? '')
  const attributes = [attribute('type', type), url ? attribute('src', url) : '', async ? ' async' : ''].join('')
  return `<script${attributes}>${code.replace(/<\/(?=script)/gi, '<\\/')}</script>`
}

/** The page that holds the frame of each test file. */
export async function orchestratorDocument(project: Project): Promise<string> {
  const scripts = await Promise.all(
    (project.config.browser.orchestratorScripts ?? []).map((script, index) => scriptTag(project, script, index)),
  )
  return (
    `${HEAD}<title>Tutti</title>${scripts.join('')}` +
    `<script type="module" src="${OWN_PATH}orchestrator.js"></script></head><body style="margin: 0"></body></html>`
  )
}
