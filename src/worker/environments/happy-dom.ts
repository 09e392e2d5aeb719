import { type Environment, VITE_ENVIRONMENTS } from '../../model/environment.js'
import { packageLoader } from './load-package.js'
import { adoptWindow } from './populate-global.js'

interface Options {
  url?: string
  settings?: object
}

interface HappyWindow {
  happyDOM: { close?: () => Promise<void>; cancelAsync?: () => void }
}

type WindowClass = new (options: object) => HappyWindow

interface Library {
  GlobalWindow?: WindowClass
  Window: WindowClass
}

/** happy-dom has its own `fetch`, which accepts only its own kinds. */
const FETCH_KEYS = [
  'fetch',
  'Request',
  'Response',
  'Headers',
  'AbortController',
  'AbortSignal',
  'URL',
  'URLSearchParams',
  'FormData',
  'MessagePort',
]

export const happyDom: Environment = {
  name: 'happy-dom',
  viteEnvironment: VITE_ENVIRONMENTS['happy-dom'],
  async setup(global: typeof globalThis, { happyDOM: options = {} }: { happyDOM?: Options }) {
    // A `GlobalWindow` shares this realm's classes, and so needs no context of its own.
    const { GlobalWindow, Window } = (await packageLoader().load('happy-dom')) as Library
    const window = new (GlobalWindow ?? Window)({
      ...options,
      url: options.url ?? 'http://localhost:3000',
      console: global.console,
      settings: { ...options.settings, disableErrorCapturing: true },
    })
    packageLoader().noteWindow?.('happy-dom', window)
    const restore = adoptWindow(global, window, { bindFunctions: true, additionalKeys: FETCH_KEYS })
    return {
      async teardown() {
        const { happyDOM } = window
        try {
          await (happyDOM.close ?? happyDOM.cancelAsync)?.call(happyDOM)
        } finally {
          restore()
        }
      },
    }
  },
}
