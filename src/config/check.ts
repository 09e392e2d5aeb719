import { inspect } from 'node:util'
import { object } from './kinds.js'
import { nearestName } from './nearest-name.js'
import { options } from './options.js'
import { invalidOption, isPlain } from './values.js'

/** Where options come from, and who hears what is wrong with them. */
export interface OptionSource {
  /** Completes "The option x …", as in `in vitest.config.ts`. It is empty for flags and API calls. */
  origin: string
  warn: (message: string) => void
}

/** Options of Vitest 3 that version 4 ignores too, and what to do instead. */
const DROPPED = new Map([
  ['environmentMatchGlobs', 'Use "projects", or a @vitest-environment comment in each file.'],
  ['testTransformMode', 'The environment decides how a file is transformed.'],
  ['minWorkers', 'Set only "maxWorkers".'],
  ['deps.inline', 'Use "server.deps.inline".'],
  ['deps.external', 'Use "server.deps.external".'],
  ['coverage.all', 'Name the files to report in "coverage.include".'],
  ['coverage.extensions', 'Name the files to report in "coverage.include".'],
])

function parentsOf(path: string): string[] {
  return [...path.matchAll(/\./g)].map(({ index }) => path.slice(0, index))
}

/** The paths that have options below them. */
const groups = new Set(Object.keys(options).flatMap(parentsOf))

function checkOption(path: string, value: unknown, source: OptionSource): void {
  const subject = `The option "${path}"${source.origin && ` ${source.origin}`}`
  const option = Object.hasOwn(options, path) ? options[path] : undefined
  if (!option && !groups.has(path)) {
    if (DROPPED.has(path))
      return source.warn(`${subject} was dropped in Vitest 4 and has no effect. ${DROPPED.get(path)}`)
    if (options[parentsOf(path).at(-1) ?? '']?.open) return
    const nearest = nearestName(path, [...Object.keys(options), ...groups], Math.max(2, path.length / 3))
    return source.warn(`${subject} is unknown and has no effect.${nearest ? ` Did you mean "${nearest}"?` : ''}`)
  }
  const { accepts, expected } = option?.kind ?? object
  if (!accepts(value)) {
    const given = option?.secret ? '' : `, but it is ${inspect(value, { depth: 1, breakLength: Infinity })}`
    throw invalidOption(`${subject} must be ${expected}${given}.`)
  }
  if (option?.unsupported?.(value)) source.warn(`${subject} is not implemented by Tutti and has no effect.`)
  if (groups.has(path) && isPlain(value)) checkOptions(value, source, `${path}.`)
}

/** Refuses values of the wrong kind, and warns of options that have no effect. */
export function checkOptions(given: object, source: OptionSource, prefix = ''): void {
  for (const [key, value] of Object.entries(given)) {
    if (value != null && key !== '--') checkOption(prefix + key, value, source)
  }
}

/** The names that Vite has options of its own for. */
const ALSO_OF_VITE = new Set(['root', 'base', 'mode', 'css', 'server', 'experimental', 'clearScreen'])

/** Warns of test options at the top of a config, where nothing reads them. */
export function checkPlacement(config: object, { origin, warn }: OptionSource): void {
  for (const [key, value] of Object.entries(config)) {
    const subject = `The option "${key}"${origin && ` ${origin}`}`
    const isTestOption = Object.hasOwn(options, key) ? options[key].scope !== 'caller' : groups.has(key)
    if (value === undefined || ALSO_OF_VITE.has(key)) continue
    if (isTestOption) warn(`${subject} is outside "test" and has no effect. Write it as test: { ${key}: … }.`)
    else if (key === 'tests' || key === 'vitest') warn(`${subject} is unknown and has no effect. Did you mean "test"?`)
  }
}
