import type { ChildProcess } from 'node:child_process'
import { EventEmitter } from 'node:events'
import type { Readable, Writable } from 'node:stream'
import { MessageChannel, type MessagePort, type Worker } from 'node:worker_threads'
import { Tinypool } from 'tinypool'
import type { WorkerOrder, WorkerPort, WorkerRequest } from '../../config/pool-types.js'
import type { Project } from '../../engine/project.js'
import { distDir } from '../../system/package-paths.js'

/** Where a worker's raw output goes. */
export interface WorkerOutput {
  /** Takes its standard output. */
  outputStream: Writable
  /** Takes its standard error. */
  errorStream: Writable
}

/** What the built-in workers need. A custom pool that builds on them passes its `PoolOptions`. */
export type BuiltinWorkerOptions = Pick<WorkerOrder, 'execArgv' | 'env'> &
  ({ project: WorkerOrder['project'] } | { output: () => WorkerOutput })

const NEVER = 2 ** 31 - 1
const KEPT_ERROR_CHARACTERS = 8000

/** Tinypool can neither route a task nor retire one worker, so each worker is a pool of one. */
abstract class TinypoolWorker implements WorkerPort {
  /** The name of its pool. */
  abstract readonly name: string
  /** The end of what it wrote to standard error, which says why Node gave up. */
  lastErrorOutput = ''
  /** Gives its messages, its errors and its exit. */
  protected readonly events: EventEmitter = new EventEmitter()
  /** The module that it runs. */
  protected readonly entrypoint: string = `${distDir}/pool-worker.js`
  /** Its arguments for Node. */
  protected execArgv: string[]
  /** Its environment variables. */
  protected env: Partial<NodeJS.ProcessEnv>
  /** Resolves when it has exited. */
  protected exited: Promise<unknown> | undefined
  #pool: Tinypool | undefined

  constructor(private readonly options: BuiltinWorkerOptions) {
    this.execArgv = options.execArgv
    this.env = options.env
  }

  /** Starts it, and resolves when it listens. */
  abstract start(): Promise<void>
  /** Sends it a request. */
  abstract send(message: WorkerRequest): void
  /** Ends it by force. */
  protected abstract kill(): unknown

  /** Adds a listener for `message`, `error` or `exit`. */
  on(event: string, callback: (arg: any) => void): void {
    this.events.on(event, callback)
  }

  /** Removes a listener. */
  off(event: string, callback: (arg: any) => void): void {
    this.events.off(event, callback)
  }

  /** Turns what it sent into a message. */
  deserialize(data: unknown): unknown {
    return data
  }

  /** Ends it, and waits for its exit. */
  async stop(): Promise<void> {
    this.kill()
    await this.exited
    // Tinypool drops a worker that exited in its own time; it would wait for ever for one that it still holds.
    if (this.#pool?.threads.length === 0) await this.#pool.destroy()
  }

  /** Starts the process or thread. `connected` settles when it listens. */
  protected spawn<T>(
    runtime: 'child_process' | 'worker_threads',
    task: object,
    run: Parameters<Tinypool['run']>[1],
  ): { worker: T; connected: Promise<unknown> } {
    const limits = [process.stdout, process.stderr].map(stream => [stream, stream.getMaxListeners()] as const)
    const { entrypoint: filename, execArgv } = this
    const env = Object.fromEntries(Object.entries(this.env).filter(([, value]) => value !== undefined)) as Record<
      string,
      string
    >
    this.#pool = new Tinypool({
      runtime,
      filename,
      execArgv,
      env,
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: NEVER,
      useAtomics: false,
      serialization: 'advanced',
    })
    // The exit, which follows, tells more.
    this.#pool.on('error', () => {})
    const connected = this.#pool.run(task, run)
    for (const [stream, limit] of limits) stream.setMaxListeners(limit)
    return { worker: this.#pool.threads[0] as T, connected }
  }

  /** Tinypool never answers for a worker that exits before it has taken its task. */
  protected async untilConnected(connected: Promise<unknown>): Promise<void> {
    if (await Promise.race([connected.then(() => true), this.exited])) return
    throw new Error(this.lastErrorOutput.trim() || 'it exited at once')
  }

  /** Leads its output to the instance's streams. */
  protected takeOverOutput(stdout: Readable, stderr: Readable): void {
    const output = (): WorkerOutput =>
      'output' in this.options ? this.options.output() : (this.options.project as Project).output
    stdout
      .unpipe()
      .on('data', chunk => output().outputStream.write(chunk))
      .resume()
    stderr
      .unpipe()
      .on('data', chunk => {
        this.lastErrorOutput = (this.lastErrorOutput + chunk).slice(-KEPT_ERROR_CHARACTERS)
        output().errorStream.write(chunk)
      })
      .resume()
  }
}

/** A worker in a child process. */
export class ForksPoolWorker extends TinypoolWorker {
  /** The name of its pool. */
  readonly name: string = 'forks'
  #child: ChildProcess | undefined

  /** The process's id, once it has started. */
  get pid(): number | undefined {
    return this.#child?.pid
  }

  /** Starts the process. */
  async start(): Promise<void> {
    const channel = {
      onMessage: () => {},
      postMessage: (message: unknown) => void this.events.emit('message', message),
    }
    const { worker, connected } = this.spawn<{ process: ChildProcess }>('child_process', {}, { channel })
    const child = (this.#child = worker.process)
    this.takeOverOutput(child.stdout!, child.stderr!)
    this.exited = new Promise<void>(resolve => {
      // What it wrote last is read in the same turn of the event loop, but perhaps after this.
      child.once('exit', (code, signal) =>
        setImmediate(() => {
          for (const stream of [child.stdin, child.stdout, child.stderr]) stream?.destroy()
          this.events.emit('exit', signal ?? code)
          resolve()
        }),
      )
      if (child.pid === undefined) resolve()
    })
    await this.untilConnected(connected)
  }

  /** Sends the process a request. */
  send(message: WorkerRequest): void {
    // A failure means that the process has gone, which its exit reports.
    if (this.#child?.connected) this.#child.send(message, () => {})
  }

  /** Kills the process. */
  protected kill(): void {
    this.#child?.ref()
    this.#child?.kill('SIGKILL')
  }
}

/** A worker in a thread. */
export class ThreadsPoolWorker extends TinypoolWorker {
  /** The name of its pool. */
  readonly name: string = 'threads'
  #thread: Worker | undefined
  #port: MessagePort | undefined

  /** Starts the thread. */
  async start(): Promise<void> {
    const { port1, port2 } = new MessageChannel()
    this.#port = port1.on('message', message => this.events.emit('message', message))
    port1.unref()
    const { worker, connected } = this.spawn<{ thread: Worker }>(
      'worker_threads',
      { port: port2 },
      { transferList: [port2] },
    )
    const thread = (this.#thread = worker.thread)
    this.takeOverOutput(thread.stdout, thread.stderr)
    const onError = (error: Error): void =>
      void (this.events.listenerCount('error') > 0 && this.events.emit('error', error))
    thread.on('error', onError)
    this.exited = new Promise<void>(resolve =>
      thread.once('exit', code => {
        // Only an error makes tinypool let go of a thread.
        thread.off('error', onError).emit('error', new Error(`The thread exited with code ${code}`))
        port1.close()
        this.events.emit('exit', code)
        resolve()
      }),
    )
    await this.untilConnected(connected)
  }

  /** Sends the thread a request. */
  send(message: WorkerRequest): void {
    this.#port?.postMessage(message)
  }

  /** Terminates the thread. */
  protected kill(): void {
    void this.#thread?.terminate()
  }
}

/** The `vmForks` pool's worker, which in Tutti is that of `forks`. */
export class VmForksPoolWorker extends ForksPoolWorker {
  /** The name of its pool. */
  override readonly name: string = 'vmForks'
}

/** The `vmThreads` pool's worker, which in Tutti is that of `threads`. */
export class VmThreadsPoolWorker extends ThreadsPoolWorker {
  /** The name of its pool. */
  override readonly name: string = 'vmThreads'
}
