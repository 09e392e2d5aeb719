import { createHash } from 'node:crypto'
import { inspect } from 'node:util'
import { relative } from 'pathe'
import type { Project } from '../../engine/project.js'
import type { Checkout } from './checkout.js'
import { type Fingerprint, RUN_OPTIONS } from './protocol.js'

/** The options that each machine may have its own way. */
const LOCAL_OPTIONS = [
  'fsModuleCache',
  'attachmentsDir',
  'disableColors',
  'mergeReportsLabel',
  'maxWorkers',
  'color',
  'standalone',
  'inspect',
  'inspectBrk',
  'inspector',
  'slowTestThreshold',
  'coverage',
]

/** Vite derives these from the `NODE_ENV` of the host, which an embedded instance leaves unset. */
const DERIVED_VARIABLES = ['DEV', 'PROD', 'SSR']

const MOST_NAMED = 10

function optionsOf(project: Project, folder: string): Map<string, string> {
  const { env, defines, ...config } = project.serialize()
  const print = (value: unknown): string =>
    inspect(value, {
      depth: null,
      sorted: true,
      compact: true,
      breakLength: Infinity,
      maxArrayLength: null,
      maxStringLength: null,
    }).replaceAll(`'${folder}/`, "'")
  // A variable may be a secret.
  const conceal = (value: unknown): string =>
    `a value with the hash ${createHash('sha1').update(print(value)).digest('hex').slice(0, 8)}`
  const ignored: string[] = [...RUN_OPTIONS, ...LOCAL_OPTIONS]
  const shown = {
    ...config,
    'root': relative(folder, config.root) || '.',
    'environment': project.config.environment,
    'execArgv': project.config.execArgv,
    'coverage.customProviderModule': config.coverage.customProviderModule,
  }
  return new Map([
    ...Object.entries(shown)
      .filter(([name]) => !ignored.includes(name))
      .map(([name, value]) => [name, print(value)] as const),
    ...Object.entries(env)
      .filter(([name]) => !DERIVED_VARIABLES.includes(name))
      .map(([name, value]) => [`env.${name}`, conceal(value)] as const),
    ...Object.entries(defines).map(([name, value]) => [`define.${name}`, conceal(value)] as const),
  ])
}

export async function takeFingerprint(checkout: Checkout, projects: readonly Project[]): Promise<Fingerprint> {
  return {
    sources: await checkout.digest(),
    options: new Map(projects.map(project => [project.name, optionsOf(project, checkout.folder)])),
  }
}

function keysOf(...maps: Map<string, unknown>[]): string[] {
  return [...new Set(maps.flatMap(map => [...map.keys()]))].sort()
}

function compareSources(run: Fingerprint['sources'], agent: Fingerprint['sources']): string[] {
  return keysOf(run, agent).flatMap(path => {
    const [wanted, found] = [run.get(path), agent.get(path)]
    if (wanted && found) return wanted.hash === found.hash ? [] : `${path} has another content`
    if ((wanted ?? found)!.isOptional) return []
    return wanted ? `${path} is missing on the agent` : `${path} exists only on the agent`
  })
}

function compareOptions(run: Fingerprint['options'], agent: Fingerprint['options']): string[] {
  return [...run].flatMap(([project, wanted]) => {
    const found = agent.get(project)
    if (!found) return `the agent has no project "${project}"`
    return keysOf(wanted, found)
      .filter(name => wanted.get(name) !== found.get(name))
      .map(
        name =>
          `the option "${name}"${project && ` of the project "${project}"`} is ` +
          `${wanted.get(name) ?? 'unset'} in the run, and ${found.get(name) ?? 'unset'} on the agent`,
      )
  })
}

/** What keeps an agent from a run, as phrases. The agent may have more projects than the run. */
export function findDifferences(run: Fingerprint, agent: Fingerprint): string[] {
  const all = [...compareOptions(run.options, agent.options), ...compareSources(run.sources, agent.sources)]
  return all.length > MOST_NAMED ? [...all.slice(0, MOST_NAMED), `and ${all.length - MOST_NAMED} more`] : all
}

export function listReasons(reasons: readonly string[]): string {
  return reasons.map(reason => `\n  - ${reason}`).join('')
}
