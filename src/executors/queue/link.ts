import { createRequire } from 'node:module'
import { isIP } from 'node:net'
import type * as BullMQ from 'bullmq'
import type * as IORedis from 'ioredis'
import { join } from 'pathe'
import type { Settings } from '../../config/resolved-types.js'
import { invalidOption } from '../../config/values.js'
import type { Project } from '../../engine/project.js'
import { TuttiError } from '../../model/error.js'

/** How long the first connection may take, unless `queueTimeout` is shorter. */
const CONNECT_MS = 10_000

/** How long a request of an agent's BullMQ worker waits for a job. */
const BLOCK_SECONDS = 1

/** What a server answers while another one takes its place. Older ones put the code inside a script's error. */
const FAILOVER = /\b(?:READONLY|LOADING|MASTERDOWN|NOREPLICAS|UNBLOCKED)\b/
/** Tells ioredis to connect anew, and to send the refused command again. */
const RESEND = 2

function loadPeer<Module>(name: string, root: string): Module {
  for (const from of [join(root, 'package.json'), import.meta.url]) {
    const require = createRequire(from)
    try {
      require.resolve(name)
    } catch {
      continue
    }
    return require(name) as Module
  }
  throw new TuttiError(
    'TUTTI_MISSING_PACKAGE',
    `The option "queue" needs the package "${name}", which is not installed.\n` +
      'Run: npm install --save-dev bullmq ioredis',
  )
}

function isRedisUrl({ protocol, hostname, pathname, search, hash }: URL): boolean {
  // A password with a bare `/`, `?` or `#` spills into the other parts.
  const hasSpilled = !/^(?:\/\d*)?$/.test(pathname) || `${search}${hash}`.includes('@')
  return /^rediss?:$/.test(protocol) && hostname !== '' && !hasSpilled
}

/** The URL without what may be secret. One that cannot be read is not shown at all. */
function addressOf(text: string): string {
  const url = URL.parse(text)
  if (url && isRedisUrl(url)) return `${url.protocol}//${url.host}${url.pathname}`
  throw invalidOption(
    'The option "queue" must be a URL such as redis://user:password@host:6379/0, ' +
      'with special characters percent-encoded.',
  )
}

/** A front that serves many names must be told which one is meant. An address is no name. */
function tlsOptions(address: string): Pick<IORedis.RedisOptions, 'tls'> {
  const { protocol, hostname } = new URL(address)
  const isName = !hostname.startsWith('[') && !isIP(hostname)
  return protocol === 'rediss:' && isName ? { tls: { servername: hostname } } : {}
}

/** A connection to Redis that mends itself, and that nobody waits on for ever. */
export class Link {
  readonly address: string
  readonly bullmq: typeof BullMQ
  readonly redis: IORedis.Redis
  /** Starts every key. */
  readonly prefix: string
  readonly #timeout: number
  #lastProblem: string | undefined

  private constructor({ queue, queueName, queueTimeout, root }: Settings) {
    this.address = addressOf(queue ?? '')
    this.prefix = `tutti:${encodeURIComponent(queueName)}`
    this.#timeout = queueTimeout
    this.bullmq = loadPeer('bullmq', root)
    // Commands wait through an outage, and are sent again after it.
    const { Redis } = loadPeer<typeof IORedis>('ioredis', root)
    this.redis = new Redis(queue!, {
      maxRetriesPerRequest: null,
      retryStrategy: attempt => Math.min(attempt * 100, 1000),
      disconnectTimeout: 0,
      // Nothing else tells of a connection that a NAT has forgotten.
      socketTimeout: Math.max(Math.ceil(queueTimeout / 4), BLOCK_SECONDS * 2000),
      reconnectOnError: ({ message }) => {
        if (!FAILOVER.test(message)) return false
        this.#lastProblem = message
        return RESEND
      },
      ...tlsOptions(this.address),
    })
    // The error itself may carry the password, among the arguments of its command.
    this.redis.on('error', (error: NodeJS.ErrnoException) => (this.#lastProblem = error.message || error.code))
    this.redis.on('ready', () => {
      if (!FAILOVER.test(this.#lastProblem ?? '')) this.#lastProblem = undefined
    })
  }

  static async open({ config, output }: Project, signal: AbortSignal): Promise<Link> {
    const link = new Link(config)
    try {
      await link.ask(link.#greet(), signal, Math.min(CONNECT_MS, config.queueTimeout))
      const policy = await link.ask(link.#evictionPolicy(), signal)
      if (policy && policy !== 'noeviction')
        output.warn(`Redis at ${link.address} may evict a run: its "maxmemory-policy" is ${policy}, not noeviction.`)
      return link
    } catch (error) {
      link.close()
      throw error
    }
  }

  /** The options of BullMQ's queues and workers. Its check of the server is left out, since that prints to `console`. */
  get bullmqOptions(): BullMQ.WorkerOptions {
    return { connection: this.redis, prefix: this.prefix, skipVersionCheck: true, drainDelay: BLOCK_SECONDS }
  }

  /** Waits for an answer, but no longer than the timeout or until the signal, whose reason it then throws. */
  ask<T>(answer: Promise<T>, signal?: AbortSignal, timeout = this.#timeout): Promise<T> {
    return new Promise((resolve, reject) => {
      const settle =
        <Outcome>(then: (outcome: Outcome) => void) =>
        (outcome: Outcome): void => {
          clearTimeout(timer)
          signal?.removeEventListener('abort', abort)
          then(outcome)
        }
      const abort = (): void => settle(reject)(signal!.reason)
      const timer = setTimeout(() => settle(reject)(this.#unreachable(timeout)), timeout)
      signal?.addEventListener('abort', abort)
      answer.then(
        settle(resolve),
        settle((error: Error) => reject(this.#refused(error))),
      )
      if (signal?.aborted) abort()
    })
  }

  close(): void {
    this.redis.disconnect()
  }

  /** A wrong password is final, although the client would try it again. */
  #greet(): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.redis.on('error', error => error.name === 'ReplyError' && reject(error))
      this.redis.ping().then(resolve, reject)
    })
  }

  /** A hosted Redis may keep it secret. */
  async #evictionPolicy(): Promise<string | undefined> {
    const info = await this.redis.info('memory').catch(() => '')
    return /^maxmemory_policy:(\S+)/m.exec(info)?.[1]
  }

  #unreachable(timeout: number): TuttiError {
    return new TuttiError(
      'TUTTI_QUEUE_UNREACHABLE',
      `Redis at ${this.address} did not answer for ${timeout / 1000} s` +
        (this.#lastProblem ? `: ${this.#lastProblem}` : '.'),
    )
  }

  #refused(error: Error): TuttiError {
    return error instanceof TuttiError
      ? error
      : new TuttiError('TUTTI_QUEUE_FAILED', `Redis at ${this.address} refused a request: ${error.message}`)
  }
}
