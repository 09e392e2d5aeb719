import { inspect } from 'node:util'
import { nameOf, type Snapshot } from '../realm/snapshot.js'

const { env } = process
const cwd = process.cwd.bind(process)

const BRIEF = { depth: 0, maxArrayLength: 3, maxStringLength: 60, breakLength: Infinity, customInspect: false }

/** Tutti's own doing: the harness's state, and what differs from worker to worker. */
const OWN = /^vitest\.auditedState|__vitest|VITEST_|\[Symbol\(|^globalThis\.console$/

function describeProperty({ target, path }: Snapshot, key: string | symbol): string[] {
  const name = nameOf(target === globalThis ? 'globalThis' : path, key)
  if (OWN.test(name)) return []
  const descriptor = Reflect.getOwnPropertyDescriptor(target, key)
  if (!descriptor) return [`${name} was deleted`]
  const isData = 'value' in descriptor && typeof descriptor.value !== 'function'
  return [isData ? `${name} = ${inspect(descriptor.value, BRIEF)}` : `${name} was replaced`]
}

function describeWindow(): string[] {
  const { document, localStorage, sessionStorage } = 'document' in globalThis ? globalThis : ({} as Partial<Window>)
  const html = document?.body?.innerHTML
  const stores = Object.entries({ localStorage, sessionStorage })
  return [
    ...(html ? [`document.body holds ${inspect(html, BRIEF)}`] : []),
    ...stores.flatMap(([name, store]) => Object.keys(store ?? {}).map(key => `${name} holds ${inspect(key, BRIEF)}`)),
  ]
}

/** Gives a function that lists, in words, what has changed by then. The values of variables may be secret. */
export function watchState(audited: () => Snapshot[]): () => string[] {
  const [variables, folder] = [{ ...env }, cwd()]
  return () => {
    try {
      const names = [...new Set([...Object.keys(variables), ...Object.keys(env)])]
      return [
        ...audited().flatMap(snapshot => snapshot.changedKeys().flatMap(key => describeProperty(snapshot, key))),
        ...names
          .filter(name => env[name] !== variables[name])
          .map(name => `process.env.${name} was ${name in env ? 'set' : 'deleted'}`),
        ...(cwd() === folder ? [] : [`the working folder is ${cwd()}`]),
        ...describeWindow(),
      ]
    } catch {
      // The file has broken the very built-ins that this needs, which must not change its result.
      return []
    }
  }
}
