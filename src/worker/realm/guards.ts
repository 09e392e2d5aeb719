import { intercept, type Ledger, replaceMember } from './intercept.js'

// Node's modules are used here far past what their types describe.
type Builtin = Record<string, any>
type Guard = (module: Builtin, ledger: Ledger) => void

const TOP_LEVEL_DECLARATION = /\b(?:let|const|class)\b/
const WRAPPED_IN_FUNCTION = /^\s*(?:['"]use strict['"];?\s*)?\(?\s*(?:async\b|function\b|\([^)]*\)\s*=>)/

function forbid(owner: Builtin | undefined, name: string, keys: string[], ledger: Ledger): void {
  for (const key of keys) intercept(owner, key, () => ledger.doubt(`it called ${name}.${key}()`))
}

/** Puts back a setting that has a getter and a setter function. */
function keep(
  module: Builtin,
  name: string,
  ledger: Ledger,
  leading: unknown[] = [],
  setters: (Builtin | undefined)[] = [module],
): void {
  const [value, set] = [module[`get${name}`]?.(...leading), module[`set${name}`]]
  for (const owner of setters) intercept(owner, `set${name}`, () => ledger.undo(() => set(...leading, value)))
}

function trackUnref(classes: (Builtin | undefined)[], ledger: Ledger): void {
  for (const kind of classes) intercept(kind?.prototype, 'unref', self => ledger.unreferenced(self))
}

/** Undoes a call with a method of its receiver. */
function undoWith(kind: Builtin | undefined, key: string, opposite: string, ledger: Ledger): void {
  intercept(kind?.prototype, key, self => ledger.undo(() => self[opposite]()))
}

/**
 * State that lives in C++ or in closures, where no audit of properties sees it. Each guard is installed when its
 * module is first used. It undoes what it can after the file, and otherwise retires the worker.
 */
export const GUARDS: Record<string, Guard> = {
  process(process, ledger) {
    intercept(process, 'dlopen', () => ledger.doubt('it loaded a native addon'))
    forbid(
      process,
      'process',
      ['setuid', 'setgid', 'seteuid', 'setegid', 'setgroups', 'initgroups', 'setSourceMapsEnabled', 'disconnect'],
      ledger,
    )
    forbid(process.finalization, 'process.finalization', ['register', 'registerBeforeExit'], ledger)
    const capture = process.setUncaughtExceptionCaptureCallback
    intercept(process, 'setUncaughtExceptionCaptureCallback', () => ledger.undo(() => capture(null)))
  },

  module(Module, ledger) {
    for (const key of ['register', 'registerHooks']) intercept(Module, key, ledger.onLoaderHooks)
    forbid(Module, 'module', ['_initPaths', 'enableCompileCache', 'setSourceMapsSupport'], ledger)
    // Node's own function would also change what the worker's code has imported.
    replaceMember(Module, 'syncBuiltinESMExports', function syncBuiltinESMExports() {
      ledger.onSyncBuiltins()
    })
  },

  vm(vm, ledger) {
    // Such a declaration is no property of anything, and can never be taken back.
    const mayDeclare = (code: unknown): boolean =>
      TOP_LEVEL_DECLARATION.test(String(code)) && !WRAPPED_IN_FUNCTION.test(String(code))
    const declare = (): void => ledger.doubt('it ran a script that may declare global variables')
    const declaring = new WeakSet<object>()
    intercept(vm, 'runInThisContext', (_, [code]) => mayDeclare(code) && declare())
    intercept(vm, 'createScript', (_, [code], script) => mayDeclare(code) && declaring.add(script))
    intercept(vm.Script.prototype, 'runInThisContext', self => declaring.has(self) && declare())
    replaceMember(
      vm,
      'Script',
      new Proxy(vm.Script, {
        construct(target, args, heir) {
          const script = Reflect.construct(target, args, heir) as object
          if (mayDeclare(args[0])) declaring.add(script)
          return script
        },
      }),
    )
  },

  async_hooks({ AsyncLocalStorage, createHook }, ledger) {
    intercept(Object.getPrototypeOf(createHook({})), 'enable', self => ledger.undo(() => self.disable()))
    // From Node 24 on, a store travels with its own chain of calls, and needs no hook.
    if (!('_enable' in AsyncLocalStorage.prototype)) return
    const used = new WeakSet<object>()
    intercept(AsyncLocalStorage.prototype, 'run', self => {
      if (!used.has(self)) ledger.undo(() => self.disable())
      used.add(self)
    })
    forbid(AsyncLocalStorage.prototype, 'AsyncLocalStorage', ['enterWith'], ledger)
  },

  diagnostics_channel(module, ledger) {
    // A channel changes its prototype when it gets its first subscriber.
    const probe = module.channel(Symbol('probe'))
    probe.subscribe(String)
    const active = Object.getPrototypeOf(probe)
    probe.unsubscribe(String)
    intercept(active, 'subscribe', (self, [listener]) => ledger.undo(() => self.unsubscribe(listener)))
    intercept(active, 'bindStore', (self, [store]) => ledger.undo(() => self.unbindStore(store)))
  },

  dns(dns, ledger) {
    keep(dns, 'DefaultResultOrder', ledger, [], [dns, dns.promises])
    forbid(dns, 'dns', ['setServers'], ledger)
    forbid(dns.promises, 'dns.promises', ['setServers'], ledger)
  },

  net(net, ledger) {
    trackUnref([net.Socket, net.Server], ledger)
    // With TLS, the connection is one level down.
    intercept(
      net.Socket.prototype,
      'connect',
      ({ _handle: handle }) => handle && ledger.connection(handle._parent ?? handle),
    )
    keep(net, 'DefaultAutoSelectFamily', ledger)
    keep(net, 'DefaultAutoSelectFamilyAttemptTimeout', ledger)
  },

  stream(stream, ledger) {
    for (const objectMode of [false, true]) keep(stream, 'DefaultHighWaterMark', ledger, [objectMode])
  },

  fs(fs, ledger) {
    intercept(fs, 'watch', (_, __, watcher) => ledger.unreferenced(watcher))
    const { unwatchFile } = fs
    intercept(fs, 'watchFile', (_, [path]) => ledger.undo(() => unwatchFile(path)))
    intercept(fs.promises, 'open', (_, __, opening: Promise<Builtin>) =>
      opening.then(
        handle => {
          ledger.audit(Object.getPrototypeOf(handle), 'FileHandle.prototype')
          ledger.undo(() => handle.fd >= 0 && void handle.close().catch(() => {}))
        },
        () => {},
      ),
    )
    intercept(
      fs.promises,
      'watch',
      (_, [, options]) => options?.persistent === false && ledger.doubt('it may have left a file watcher open'),
    )
  },

  worker_threads(module, ledger) {
    trackUnref([module.Worker, module.MessagePort, module.BroadcastChannel], ledger)
    const { setEnvironmentData } = module
    intercept(module, 'setEnvironmentData', (_, [key]) => ledger.undo(() => setEnvironmentData(key, undefined)))
  },

  perf_hooks(module, ledger) {
    undoWith(module.PerformanceObserver, 'observe', 'disconnect', ledger)
    intercept(module, 'monitorEventLoopDelay', (_, __, histogram) => ledger.undo(() => histogram.disable()))
    forbid(
      Object.getPrototypeOf(module.performance),
      'performance',
      ['setResourceTimingBufferSize', 'addEventListener'],
      ledger,
    )
  },

  inspector(module, ledger) {
    forbid(module, 'inspector', ['open', 'close'], ledger)
    forbid(module.Session?.prototype, 'Session', ['connect', 'connectToMainThread'], ledger)
  },

  v8(v8, ledger) {
    forbid(v8, 'v8', ['setFlagsFromString', 'setHeapSnapshotNearHeapLimit', 'stopCoverage'], ledger)
    // A copy, because async_hooks uses the same object, and crashes if its own hooks are stopped behind its back.
    replaceMember(v8, 'promiseHooks', { ...v8.promiseHooks })
    for (const key of Object.keys(v8.promiseHooks)) intercept(v8.promiseHooks, key, (_, __, stop) => ledger.undo(stop))
  },

  dgram: (dgram, ledger) => trackUnref([dgram.Socket], ledger),
  child_process: (module, ledger) => trackUnref([module.ChildProcess], ledger),
  crypto: (crypto, ledger) => forbid(crypto, 'crypto', ['setFips', 'setEngine'], ledger),
  tls: (tls, ledger) => forbid(tls, 'tls', ['setDefaultCACertificates'], ledger),
  http: (http, ledger) => forbid(http, 'http', ['setMaxIdleHTTPParsers', 'setGlobalProxyFromEnv'], ledger),
  os: (os, ledger) => forbid(os, 'os', ['setPriority'], ledger),
  cluster: (cluster, ledger) =>
    forbid(cluster, 'cluster', ['fork', 'setupPrimary', 'setupMaster', 'on', 'once'], ledger),
  trace_events: (module, ledger) => forbid(module, 'trace_events', ['createTracing'], ledger),
  console: (console, ledger) => forbid(console, 'node:console', ['count', 'time', 'group', 'groupCollapsed'], ledger),
}

/** Modules that change the process merely by being loaded. */
export const CHANGE_ON_LOAD: Set<string> = new Set(['domain', 'test', 'repl'])
