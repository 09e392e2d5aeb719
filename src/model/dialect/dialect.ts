import { version } from '../version.js'
import { type AssertionBehaviours, assertionDifferences } from './assertions.js'
import { type BenchmarkBehaviours, benchmarkDifferences } from './benchmarks.js'
import { type BrowserBehaviours, browserDifferences } from './browser.js'
import { type ConfigBehaviours, configDifferences } from './config.js'
import { type CoverageBehaviours, coverageDifferences } from './coverage.js'
import type { Differences } from './differences.js'
import { type MockBehaviours, mockDifferences } from './mocks.js'
import { type ReportBehaviours, reportDifferences } from './reports.js'
import { type TestBehaviours, testDifferences } from './tests.js'

/** The major version of Vitest whose behaviour is meant. */
export type DialectName = '4' | '5'

/** Everything in which the versions of Vitest conflict. Code asks for a behaviour, never for a version. */
export interface Dialect
  extends
    AssertionBehaviours,
    BenchmarkBehaviours,
    BrowserBehaviours,
    ConfigBehaviours,
    CoverageBehaviours,
    MockBehaviours,
    ReportBehaviours,
    TestBehaviours {
  /** Its value for the option `compat`. */
  name: DialectName
}

const differences: Differences<Dialect> = {
  name: ['4', '5'],
  ...assertionDifferences,
  ...benchmarkDifferences,
  ...browserDifferences,
  ...configDifferences,
  ...coverageDifferences,
  ...mockDifferences,
  ...reportDifferences,
  ...testDifferences,
}

function column(index: 0 | 1): Dialect {
  const entries = Object.entries(differences).map(([name, values]) => [name, values[index]])
  return Object.freeze(Object.fromEntries(entries)) as Dialect
}

export const dialects: Record<DialectName, Dialect> = { 4: column(0), 5: column(1) }

function majorAndMinor(release: string): number[] {
  return release.split('.', 2).map(part => Number.parseInt(part))
}

/** The dialect that is nearest to a release of Vitest. */
export function dialectOfRelease(release: string): Dialect {
  return majorAndMinor(release)[0] >= 5 ? dialects[5] : dialects[4]
}

/** Whether a release of Vitest may have features that no dialect has. */
export function isNewerThanKnown(release: string): boolean {
  const [major, minor] = majorAndMinor(release)
  const [knownMajor, knownMinor] = majorAndMinor(dialects[5].version)
  return major > knownMajor || (major === knownMajor && minor > knownMinor)
}

/** The dialect of this package, which holds unless the project says otherwise. */
export const packageDialect: Dialect = dialectOfRelease(version)
