import type { MessagePort } from 'node:worker_threads'
import { RealPromise } from '../evaluator/module-source.js'
import { asEnvironment } from '../system/platform.js'
import type { Transport } from './host-link.js'
import { init, runBaseTests, setupEnvironment } from './init.js'

const exit = process.exit.bind(process)

/** The one task that tinypool gives a worker of the built-in pools. A thread gets a port; a process has its channel. */
export function connect({ port }: { port?: MessagePort }): void {
  // A thread gets a plain copy of the variables, which on Windows would tell `PATH` from `Path`.
  if (port) process.env = asEnvironment(process.env)
  init({
    ...(port ? threadTransport(port) : processTransport()),
    setup: setupEnvironment,
    runTests: state => runBaseTests('run', state),
    collectTests: state => runBaseTests('collect', state),
    // Profiles and other output of Node's flags are written on exit.
    teardown: () => exit(0),
  })
}

function threadTransport(port: MessagePort): Transport {
  return { post: port.postMessage.bind(port), on: listener => port.on('message', listener) }
}

function processTransport(): Transport {
  const send = process.send!.bind(process)
  process.on('disconnect', () => exit(1))
  return {
    post(message) {
      let onSent: () => void
      const sent = new RealPromise<void>(resolve => (onSent = resolve))
      // The callback also takes the error of a host that has gone.
      send(message, undefined, undefined, () => onSent())
      return sent
    },
    on: listener => process.on('message', listener),
  }
}
