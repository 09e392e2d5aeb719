/** The namespaces that one evaluation of the harness gives to a test file. */
export type HarnessEntry = 'index' | 'suite' | 'runners' | 'runner' | 'runnerUtils' | 'expect' | 'spy' | 'snapshot'

/** Where one of Vitest's import names leads. */
export interface OwnName {
  /** The built file in `dist`, without its extension. */
  file: string
  /** Set when a test file gets its own instance instead of that file. */
  harness?: HarnessEntry
}

const SUBPATHS: Record<string, OwnName> = {
  '': { file: 'index', harness: 'index' },
  '/suite': { file: 'suite', harness: 'suite' },
  '/runners': { file: 'runners', harness: 'runners' },
  '/browser': { file: 'browser' },
  '/browser-playwright': { file: 'browser-playwright' },
  '/browser-preview': { file: 'browser-preview' },
  '/browser-provider': { file: 'browser-provider' },
  '/browser-webdriverio': { file: 'browser-webdriverio' },
  '/config': { file: 'config' },
  '/coverage': { file: 'coverage' },
  '/environments': { file: 'environments' },
  '/evaluator': { file: 'evaluator' },
  '/node': { file: 'node' },
  '/reporters': { file: 'reporters' },
  '/runtime': { file: 'runtime' },
  '/snapshot': { file: 'snapshot' },
  '/worker': { file: 'worker' },
}

const SATELLITES: Record<string, OwnName> = {
  '@vitest/browser': { file: 'browser-provider' },
  ...Object.fromEntries(
    ['context', 'matchers', 'utils', 'providers/playwright', 'providers/webdriverio'].map(subpath => [
      `@vitest/browser/${subpath}`,
      { file: 'browser' },
    ]),
  ),
  ...Object.fromEntries(
    ['playwright', 'preview', 'webdriverio'].flatMap(provider => [
      [`@vitest/browser-${provider}`, { file: `browser-${provider}` }],
      [`@vitest/browser-${provider}/context`, { file: 'browser' }],
    ]),
  ),
  '@vitest/runner': { file: 'suite', harness: 'runner' },
  '@vitest/runner/utils': { file: 'suite', harness: 'runnerUtils' },
  '@vitest/expect': { file: 'index', harness: 'expect' },
  '@vitest/spy': { file: 'index', harness: 'spy' },
  '@vitest/snapshot': { file: 'snapshot', harness: 'snapshot' },
  '@vitest/ui': { file: 'ui' },
  '@vitest/ui/reporter': { file: 'ui' },
}

const NAMES = new Map<string, OwnName>([
  ...['vitest', 'tutti'].flatMap(name =>
    Object.entries(SUBPATHS).map(([subpath, target]) => [name + subpath, target] as const),
  ),
  ...Object.entries(SATELLITES),
])

/** What an import of `vitest`, one of its subpaths or a satellite package means in Tutti. */
export function ownName(specifier: string): OwnName | undefined {
  return NAMES.get(specifier)
}
