import { deserialize, serialize } from 'node:v8'
import { deflateRawSync, inflateRawSync } from 'node:zlib'
import type { ChainableCommander } from 'ioredis'
import type { Link } from './link.js'
import type { Manifest, Message, RunStatus } from './protocol.js'

/** How long the keys of a run outlive a coordinator that died. */
const EXPIRY_MS = 24 * 60 * 60 * 1000

/** Our keys, then those of a BullMQ queue, which has no expiry of its own. */
const KEYS = ['manifest', 'messages', 'id', 'meta', 'wait', 'active', 'marker', 'stalled', 'events']

const pack = (value: unknown): Buffer => deflateRawSync(serialize(value), { level: 1 })
const unpack = <Value>(bytes: Buffer): Value => deserialize(inflateRawSync(bytes)) as Value
const runsKey = ({ prefix }: Link): string => `${prefix}:runs`

async function runAll(commands: ChainableCommander): Promise<unknown[]> {
  return (await commands.exec())!.map(([error, answer]) => {
    if (error) throw error
    return answer
  })
}

/** What one run keeps in Redis beside its jobs. Every write may be repeated after an outage without harm. */
export class Board {
  #lastRead = '0'

  /** `id` is also the name of the run's BullMQ queue. */
  constructor(
    private readonly link: Link,
    readonly id: string,
  ) {}

  /** The runs that have been announced, oldest first. */
  static list(link: Link): Promise<string[]> {
    return link.redis.zrange(runsKey(link), '0', '-1')
  }

  /** Agents see the run after the first `renew`. */
  async describe(manifest: Manifest): Promise<void> {
    await this.link.redis.set(this.#key('manifest'), pack(manifest), 'PX', EXPIRY_MS)
  }

  /** The coordinator's sign of life. It gives whether Redis still knows the run. */
  async renew(status: RunStatus, timeout: number): Promise<boolean> {
    const runs = runsKey(this.link)
    const commands = this.link.redis
      .pipeline()
      .exists(this.#key('manifest'))
      .set(this.#key('status'), JSON.stringify(status), 'PX', timeout)
    const [isKnown] = await runAll(
      this.#expireKeys(commands).zadd(runs, 'NX', Date.now(), this.id).pexpire(runs, EXPIRY_MS),
    )
    return isKnown === 1
  }

  async expireJobs(ids: string[]): Promise<void> {
    await runAll(ids.reduce((commands, id) => commands.pexpire(this.#key(id), EXPIRY_MS), this.link.redis.pipeline()))
  }

  /** For keys that an agent's BullMQ worker made anew after the coordinator's last sign of life. */
  async expire(): Promise<void> {
    await runAll(this.#expireKeys(this.link.redis.pipeline()))
  }

  /** Takes the run off the list. If its coordinator is alive after all, that puts it back. */
  async unlist(): Promise<void> {
    await this.link.redis.zrem(runsKey(this.link), this.id)
  }

  /** Ends the run for its agents. */
  async withdraw(): Promise<void> {
    await runAll(
      this.link.redis
        .pipeline()
        .zrem(runsKey(this.link), this.id)
        .del(...['status', 'manifest', 'messages', 'agents'].map(name => this.#key(name))),
    )
  }

  async manifest(): Promise<Manifest | undefined> {
    const bytes = await this.link.redis.getBuffer(this.#key('manifest'))
    return bytes ? unpack(bytes) : undefined
  }

  /** It is `undefined` once the coordinator has ended the run, or has gone silent. */
  async status(): Promise<RunStatus | undefined> {
    const text = await this.link.redis.get(this.#key('status'))
    return text ? (JSON.parse(text) as RunStatus) : undefined
  }

  /** An agent's sign of life. */
  async attend(duration: number): Promise<void> {
    await this.link.redis.set(this.#key('agents'), 1, 'PX', duration)
  }

  async isAttended(): Promise<boolean> {
    return (await this.link.redis.exists(this.#key('agents'))) === 1
  }

  async post(message: Message): Promise<void> {
    await runAll(
      this.link.redis
        .pipeline()
        .xadd(this.#key('messages'), '*', 'message', pack(message))
        .pexpire(this.#key('messages'), EXPIRY_MS),
    )
  }

  /** The next messages. They leave Redis only once they have arrived here. */
  async take(wait: number): Promise<Message[]> {
    const { redis } = this.link
    const entries =
      (await redis.xreadBuffer('COUNT', 50, 'BLOCK', wait, 'STREAMS', this.#key('messages'), this.#lastRead))?.[0][1] ??
      []
    if (entries.length === 0) return []
    this.#lastRead = entries.at(-1)![0].toString()
    await redis.xdel(this.#key('messages'), ...entries.map(([id]) => id))
    return entries.map(([, [, bytes]]) => unpack(bytes))
  }

  #key(name: string): string {
    return `${this.link.prefix}:${this.id}:${name}`
  }

  #expireKeys(commands: ChainableCommander): ChainableCommander {
    return KEYS.reduce((chain, name) => chain.pexpire(this.#key(name), EXPIRY_MS), commands)
  }
}
