import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'pathe'

/**
 * The text of every tsconfig that can affect the files of a folder: those above it, and what they extend or refer to.
 */
export class TsconfigChains {
  readonly #byFolder = new Map<string, string>()

  constructor(private readonly digest: (text: string) => string) {}

  startRun(): void {
    this.#byFolder.clear()
  }

  fingerprint(folder: string): string {
    if (!this.#byFolder.has(folder)) {
      const above = dirname(folder) === folder ? '' : this.fingerprint(dirname(folder))
      const own = ['tsconfig.json', 'jsconfig.json'].map(name => chainText(join(folder, name), new Set())).join('')
      this.#byFolder.set(folder, own ? this.digest(above + own) : above)
    }
    return this.#byFolder.get(folder)!
  }
}

function chainText(path: string, seen: Set<string>): string {
  if (seen.has(path) || !existsSync(path)) return ''
  seen.add(path)
  const text = readFileSync(path, 'utf8')
  // The format allows comments, so the names are picked out of the text. One too many does no harm.
  const names = [...text.matchAll(/"(?:extends|path)"\s*:\s*("[^"]*"|\[[^\]]*\])/g)].flatMap(
    ([, value]) => value.match(/(?<=")[^",\s]+(?=")/g) ?? [],
  )
  return (
    path +
    text +
    names
      .flatMap(name => locate(name, path))
      .map(linked => chainText(linked, seen))
      .join('')
  )
}

function locate(name: string, from: string): string[] {
  const forms = [name, `${name}.json`, `${name}/tsconfig.json`].filter(form => form.endsWith('.json'))
  if (/^[./]/.test(name)) return forms.map(form => resolve(dirname(from), form))
  return [name, ...forms].flatMap(form => {
    try {
      return [createRequire(from).resolve(form)]
    } catch {
      return []
    }
  })
}
