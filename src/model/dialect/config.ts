import type { Differences } from './differences.js'

/** How configs, projects and commands are read. */
export interface ConfigBehaviours {
  /** The version that an instance reports. */
  version: string
  /** Whether the config file is also looked for in the folders above the root. */
  findsConfigAbove: boolean
  /** Whether an inline project takes the config that declares it unless `extends` is `false`, less its name and the root's global setup. */
  inlineProjectsExtend: boolean
  /** Whether the `projects` of a project's config file take its place, named `outer (inner)`. */
  nestsProjects: boolean
  /** The default of `sharedViteServer`. */
  sharesViteServer: boolean
  /** Whether `configureVitest` is also called for a root that only lists projects. */
  configuresIdleRoot: boolean
  /** Whether each project has its own `sequence.shuffle`, `concurrent`, `hooks` and `setupFiles`. */
  projectsOwnSequence: boolean
  /** Whether each project has its own `attachmentsDir`. */
  projectsOwnAttachmentsDir: boolean
  /** The default of `forceRerunTriggers`. */
  rerunTriggers: string[]
  /** Whether `configDefaults.reporters` holds the reporters that a run would get, or is empty. */
  publishesDefaultReporters: boolean
  /** The default of `staticParse`, for `list` and `collect`. */
  listsStatically: boolean
  /** Whether `toJSON()` of a specification has the key `testNames` also when it has no value. */
  alwaysSerializesTestNames: boolean
  /** Whether `related` together with `changed` is an error, or wins over it. */
  refusesChangedWithRelated: boolean
  /** Whether the `test` field of Vite's config holds the resolved options, and `resolveConfig` resolves the projects too. */
  resolvesIntoViteConfig: boolean
}

export const configDifferences: Differences<ConfigBehaviours> = {
  version: ['4.1.12', '5.1.2'],
  findsConfigAbove: [true, false],
  inlineProjectsExtend: [false, true],
  nestsProjects: [false, true],
  sharesViteServer: [false, true],
  configuresIdleRoot: [true, false],
  projectsOwnSequence: [false, true],
  projectsOwnAttachmentsDir: [true, false],
  rerunTriggers: [
    ['**/package.json/**', '**/{vitest,vite}.config.*/**'],
    ['**/package.json', '**/{vitest,vite}.config.*'],
  ],
  publishesDefaultReporters: [false, true],
  listsStatically: [false, true],
  alwaysSerializesTestNames: [false, true],
  refusesChangedWithRelated: [false, true],
  resolvesIntoViteConfig: [false, true],
}
