import { totalmem } from 'node:os'
import { isatty } from 'node:tty'
import { normalize } from 'pathe'
import { WORKER_POOLS } from '../../config/locate-modules.js'
import type { Project, Specification } from '../../engine/project.js'
import type { Terms } from '../../engine/terms.js'
import { remember } from '../../model/remember.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import type { ProjectSetup } from '../../model/worker-protocol.js'
import { asEnvironment } from '../../system/platform.js'

type Env = Record<string, string | undefined>

/** What cannot change once a worker has started. Workers with the same `key` can stand in for each other. */
export interface Launch {
  kind: 'process' | 'thread' | 'custom'
  execArgv: string[]
  env: Env
  /** Where it works, if not where the host does. */
  cwd?: string | undefined
  key: string
}

const OWN_FLAGS = ['--experimental-vm-modules', '--experimental-import-meta-resolve']
const INHERITED_FLAG = /^--(?:cpu-prof|heap-prof|diagnostic-dir)/
const INHERITED_WITH_VALUE = /^--(?:(?:cpu|heap)-prof-\w+|diagnostic-dir)$/

// Node, or a library that stays loaded, reads these once.
const READ_AT_START =
  /^(?:NODE_(?!ENV$)|UV_|LC_|LD_|DYLD_|OPENSSL_|SSL_CERT_|ICU_|(?:TZ|LANG|LANGUAGE|NO_COLOR|FORCE_COLOR|TERM|CI)$)/

const UNITS: Record<string, number> = {
  k: 1e3,
  kb: 1e3,
  kib: 2 ** 10,
  m: 1e6,
  mb: 1e6,
  mib: 2 ** 20,
  g: 1e9,
  gb: 1e9,
  gib: 2 ** 30,
}

export function variablesReadAtStart(env: Env): [name: string, value: string | undefined][] {
  return Object.entries(env)
    .filter(([name]) => READ_AT_START.test(name))
    .sort()
}

function createLaunch(
  kind: Launch['kind'],
  conditions: readonly string[],
  userFlags: readonly string[],
  env: Env,
  extra: unknown[],
): Launch {
  const [mode, otherMode] =
    env.NODE_ENV === 'production' ? ['production', 'development'] : ['development', 'production']
  const named = new Set(conditions.map(name => (name === 'development|production' ? mode : name)))
  named.delete(otherMode)
  const execArgv = [
    ...OWN_FLAGS,
    ...[...named].flatMap(name => ['--conditions', name]),
    ...process.execArgv.filter((word, at, all) => INHERITED_FLAG.test(word) || INHERITED_WITH_VALUE.test(all[at - 1])),
    ...userFlags,
  ]
  const fixed = variablesReadAtStart(env)
  return { kind, execArgv, env, key: JSON.stringify([kind, execArgv, fixed, process.cwd(), ...extra]) }
}

function baseEnv(variables: Env, watch: boolean): Env {
  return {
    ...variables,
    TEST: 'true',
    VITEST: 'true',
    NODE_ENV: variables.NODE_ENV || 'test',
    VITEST_MODE: watch ? 'WATCH' : 'RUN',
    FORCE_TTY: isatty(1) ? 'true' : '',
  }
}

/** How a project that changes none of the defaults starts its workers. */
export function defaultLaunch(): Launch {
  return createLaunch('process', ['node', 'development|production'], [], baseEnv(process.env, false), [])
}

export function runsOnWorkers({ pool, project }: Specification): boolean {
  return WORKER_POOLS.includes(pool) || pool === project.config.poolRunner?.name
}

/** How a project's workers start, and what they are told. */
export interface ProjectPlan {
  launch: Launch
  setup: ProjectSetup
}

/** Reads what a project's workers need, at the start of a run. */
export function planProject(project: Project, terms: Terms, pool: string, run: number): ProjectPlan {
  const { config, modules, vite } = project
  const serialized = isolatedInVmPools(terms.config, pool)
  const base = baseEnv(project.variables, serialized.watch)
  const env: Env = { ...base }
  for (const [name, value] of Object.entries({ ...modules.allDefines.env, ...serialized.env }))
    asEnvironment(env)[name] = envText(name, value)
  // Vite reads these from the host's NODE_ENV, which an embedded instance leaves unset.
  const isProduction = (modules.allDefines.env.NODE_ENV ?? base.NODE_ENV) === 'production'
  Object.assign(env, { DEV: isProduction ? '' : '1', PROD: isProduction ? '1' : '' }, pick(config.env, ['DEV', 'PROD']))

  const { inspector } = serialized
  const cwd = config.cwd === normalize(process.cwd()) ? undefined : config.cwd
  // Otherwise the inspector would give its URL, and so its token, to anyone who asks the port.
  const ownFlags = inspector?.isForEditor ? ['--inspect-publish-uid=stderr'] : []
  // A thread has the working directory and those flags of its process.
  const isThread = /threads$/i.test(pool) && !cwd && ownFlags.length === 0
  const kind = config.poolRunner?.name === pool ? 'custom' : isThread ? 'thread' : 'process'
  const extra = [
    ...(kind === 'custom' ? [project.name, pool] : []),
    ...(inspector?.enabled ? [inspector] : []),
    ...(cwd ? [cwd] : []),
  ]
  const flags = [...ownFlags, ...config.execArgv]
  return {
    launch: { ...createLaunch(kind, vite.config.ssr.resolve?.conditions ?? [], flags, env, extra), cwd },
    setup: {
      config: serialized,
      key: `${project.hash} ${serverNumber(vite)}`,
      run,
      env,
      configuredVariables: Object.keys({ ...modules.allDefines.env, ...serialized.env }),
      defineExpressions: modules.allDefines.expressions,
      cacheDir: modules.cacheDir && `${modules.cacheDir}/packages`,
      rootCacheDir: project.rootProject.modules.cacheDir,
      heapLimit: config.vmMemoryLimit === undefined ? undefined : toBytes(config.vmMemoryLimit),
      hostResolvesSnapshots: !!project.globalConfig.snapshotOptions.resolveSnapshotPath,
      listsDependencies: project.globalConfig.experimental.recordDependencies || project.globalConfig.sinceLastRun,
      transformedInPackages: pool.startsWith('vm') ? transformedInPackages(project) : [],
    },
  }
}

/** Whether a file gets a worker that no other has used, and that none will. */
export function needsFreshWorker(config: SerializedConfig, kind: Launch['kind']): boolean {
  const { isolate, mode, inspector, logHeapUsage } = config
  if (isolate === 'fresh' || mode === 'benchmark') return true
  // The heap of a warm worker holds the code and the garbage of earlier files.
  return isolate && (kind === 'custom' || !!inspector?.enabled || !!logHeapUsage)
}

/** Vitest gives each file of these pools a context of its own, whatever `isolate` says. */
function isolatedInVmPools(config: SerializedConfig, pool: string): SerializedConfig {
  return config.isolate === false && /^vm(?:Forks|Threads)$/.test(pool) ? { ...config, isolate: true } : config
}

function envText(name: string, value: unknown): string | undefined {
  if (typeof value === 'boolean' && /^(?:DEV|PROD|SSR)$/.test(name)) return value ? '1' : ''
  return value === undefined ? undefined : String(value)
}

function pick(env: Record<string, unknown> | undefined, names: string[]): Env {
  return Object.fromEntries(
    names.filter(name => env?.[name] !== undefined).map(name => [name, envText(name, env![name])]),
  )
}

// A project keeps its hash when a changed config gives it a new server.
const serverNumbers = new WeakMap<object, number>()
let servers = 0

function serverNumber(server: object): number {
  return remember(serverNumbers, server, () => ++servers)
}

/** A number up to 1 or a percentage is a share of the machine's memory. */
function toBytes(limit: string | number): number {
  const text = String(limit).toLowerCase()
  const amount = Number.parseFloat(text)
  const unit = text.replace(/^[\d.\s]+/, '')
  if (unit === '%') return (totalmem() * amount) / 100
  return unit ? amount * (UNITS[unit] ?? 1) : amount <= 1 ? totalmem() * amount : amount
}

const STYLES = /\.(?:css|less|sass|scss|styl|stylus|pcss|postcss)$/
const ASSETS = /\.(?:a?png|jpe?g|gif|svg|ico|webp|avif|mp[34]|webm|ogg|wav|woff2?|eot|ttf|otf|pdf|txt)$/

function transformedInPackages({ config }: Project): RegExp[] {
  const { web = {} } = config.deps
  return [
    ...(web.transformCss === false ? [] : [STYLES]),
    ...(web.transformAssets === false ? [] : [ASSETS]),
    ...[web.transformGlobPattern ?? []].flat(),
  ]
}
