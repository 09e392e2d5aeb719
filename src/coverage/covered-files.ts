import type { ResolvedCoverageOptions } from '../config/coverage-types.js'
import type { Project } from '../engine/project.js'
import { findFiles, isSelected, matchesAny, withContents } from '../system/globs.js'
import { topOf } from '../system/platform.js'

const NEVER = [
  '**/node_modules/**',
  '**/{vitest,vite}.config.*',
  '**/vitest.{workspace,projects}.*',
  '**/*.d.{ts,mts,cts}',
]
const NO_CODE = /\.(?:json|css|scss|sass|less|styl|pcss|svg|png|jpe?g|gif|webp|avif|ico|woff2?|ttf|snap)$/

/** Lets a pattern match at any depth, unless it starts with `./` or is absolute. */
function widen(patterns: readonly string[]): string[] {
  return withContents(
    patterns.flatMap(pattern => (/^(?:!|\.{0,2}\/|\*\*\/|\w:)/.test(pattern) ? [pattern] : [pattern, `**/${pattern}`])),
  )
}

/** Only a pattern without a wildcard may name a folder. */
function anchor(patterns: readonly string[]): string[] {
  return patterns.flatMap(pattern => (/[*?]/.test(pattern) ? [pattern] : withContents([pattern])))
}

function isTestCode(file: string, { config }: Project): boolean {
  const tests = [...config.include, ...config.typecheck.include].filter(pattern => !pattern.startsWith('!'))
  return (
    file === config.config || config.setupFiles.includes(file) || matchesAny(file, tests, config.dir || config.root)
  )
}

/** Decides which files a coverage report holds. */
export class CoveredFiles {
  /** When it is set, no other file is reported. */
  changed: Set<string> | undefined
  readonly #verdicts = new Map<string, boolean>()

  constructor(
    private readonly options: ResolvedCoverageOptions,
    private readonly projects: () => Project[],
    private readonly isAnchored: boolean,
  ) {}

  get #roots(): string[] {
    return [...new Set(this.projects().map(({ config }) => config.root))]
  }

  has(file: string): boolean {
    if (!this.#verdicts.has(file)) this.#verdicts.set(file, this.#judge(file))
    return this.#verdicts.get(file)! && (this.changed?.has(file) ?? true)
  }

  /** The files on disk that `include` asks for. */
  async list(): Promise<string[]> {
    const { include = [], reportsDirectory } = this.options
    const found = await Promise.all(
      this.#roots.map(root => findFiles(withContents(include), [...NEVER, '**/.git/**'], root)),
    )
    return [...new Set(found.flat())].filter(file => !file.startsWith(`${reportsDirectory}/`) && this.has(file))
  }

  #judge(file: string): boolean {
    const { include, exclude, allowExternal } = this.options
    if (!/^(?:\/|\w:\/)/.test(file) || NO_CODE.test(file) || matchesAny(file, NEVER, topOf(file))) return false
    const inside = this.#roots.filter(root => file.startsWith(`${root}/`))
    if ((inside.length === 0 && !allowExternal) || this.projects().some(project => isTestCode(file, project)))
      return false
    // Outside every root, `**` could not match a path that starts with `..`.
    const roots = inside.length > 0 ? inside : [...this.#roots, topOf(file)]
    const expand = this.isAnchored ? anchor : widen
    const matches = (patterns: string[]): boolean => roots.some(root => isSelected(file, expand(patterns), [], root))
    return !matches(exclude) && (!include || matches(include))
  }
}
