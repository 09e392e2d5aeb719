import { addonName, guardAddon } from './addons.js'
import { storesUseHooks } from '../node-internals/async-storage.js'
import { connectionOf } from '../node-internals/active-handles.js'
import { anticipate, intercept, type Ledger, replaceMember, replaceResult } from './intercept.js'
import { countScriptNames } from './script-scope.js'
import { guardSqlite } from './sqlite-guard.js'

// Node's modules are used here far past what their types describe.
type Builtin = Record<string, any>
type Guard = (module: Builtin, ledger: Ledger) => void

function forbid(owner: Builtin | undefined, name: string, keys: string[], ledger: Ledger): void {
  for (const key of keys) anticipate(owner, key, () => ledger.doubt(`it called ${name}.${key}()`))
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

/** Audits the class of what a function gives, where no module exports it. */
function auditResults(owner: Builtin | undefined, keys: string[], ledger: Ledger): void {
  for (const key of keys)
    intercept(
      owner,
      key,
      (_, __, made) => made && ledger.audit(Object.getPrototypeOf(made), `the class behind ${key}()`),
    )
}

/**
 * State that lives in C++ or in closures, where no audit of properties sees it. Each guard is installed when its
 * module is first used. It undoes what it can after the file, and otherwise retires the worker.
 */
export const GUARDS: Record<string, Guard> = {
  process(process, ledger) {
    anticipate(process, 'dlopen', (_, [, path]) => ledger.onAddon(path))
    intercept(process, 'dlopen', (_, [module, path]) => guardAddon(addonName(path), module.exports, ledger))
    forbid(process, 'process', ['setuid', 'setgid', 'seteuid', 'setegid', 'setgroups', 'initgroups'], ledger)
    forbid(process, 'process', ['setSourceMapsEnabled', 'disconnect', '_linkedBinding', '_debugProcess'], ledger)
    intercept(process, 'binding', (_, [name], binding) => ledger.audit(binding, `process.binding('${name}')`, 'data'))
    forbid(process, 'process', ['addUncaughtExceptionCaptureCallback'], ledger)
    auditResults(Intl.Segmenter?.prototype, ['segment'], ledger)
    forbid(process.finalization, 'process.finalization', ['register', 'registerBeforeExit'], ledger)
    const capture = process.setUncaughtExceptionCaptureCallback
    intercept(process, 'setUncaughtExceptionCaptureCallback', () => ledger.undo(() => capture(null)))
  },

  module(Module, ledger) {
    for (const key of ['register', 'registerHooks']) intercept(Module, key, ledger.onLoaderHooks)
    forbid(
      Module,
      'module',
      ['_initPaths', '_preloadModules', 'runMain', 'enableCompileCache', 'setSourceMapsSupport'],
      ledger,
    )
    // Node's own function would also change what the worker's code has imported.
    replaceMember(Module, 'syncBuiltinESMExports', function syncBuiltinESMExports() {
      ledger.onSyncBuiltins()
    })
  },

  vm(vm, ledger) {
    let before: number | undefined
    const check = (): void => {
      if (countScriptNames() !== before) ledger.doubt('it ran a script that may declare global variables')
      before = undefined
    }
    anticipate(vm.Script.prototype, 'runInThisContext', () => {
      if (before !== undefined) return
      before = countScriptNames()
      ledger.undo(check)
    })
  },

  async_hooks(module, ledger) {
    const { AsyncLocalStorage, createHook } = module
    auditResults(module, ['createHook'], ledger)
    intercept(Object.getPrototypeOf(createHook({})), 'enable', self => ledger.undo(() => self.disable()))
    if (!storesUseHooks(AsyncLocalStorage)) return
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
    auditResults(module, ['tracingChannel'], ledger)
    intercept(active, 'subscribe', () => ledger.audit(active, 'ActiveChannel.prototype'))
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
    intercept(net.Socket.prototype, 'connect', socket => {
      const connection = connectionOf(socket)
      if (connection) ledger.connection(connection)
    })
    // It holds its port from the start, and is no handle that Node would list.
    if (net.BoundSocket)
      replaceMember(net, 'BoundSocket', new Proxy(net.BoundSocket, { construct: bindSocket(ledger) }))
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
    auditResults(fs, ['watch', 'watchFile'], ledger)
    replaceResult(fs.promises, 'open', async (_, opening: Promise<Builtin>) => {
      const handle = await opening
      ledger.audit(Object.getPrototypeOf(handle), 'FileHandle.prototype')
      ledger.undo(() => handle.fd >= 0 && void handle.close().catch(() => {}))
      return handle
    })
    intercept(fs.promises, 'watch', (_, [, options]) => {
      if (options?.persistent === false) ledger.doubt('it may have left a file watcher open')
    })
  },

  worker_threads(module, ledger) {
    trackUnref([module.Worker, module.MessagePort, module.BroadcastChannel], ledger)
    const { getEnvironmentData, setEnvironmentData, parentPort } = module
    anticipate(module, 'setEnvironmentData', (_, [key]) => {
      const value = getEnvironmentData(key)
      ledger.undo(() => setEnvironmentData(key, value))
    })
    if (module.locks) guardLocks(module.locks, ledger)
    forbid(parentPort ?? undefined, 'parentPort', ['addEventListener', 'close'], ledger)
  },

  perf_hooks(module, ledger) {
    undoWith(module.PerformanceObserver, 'observe', 'disconnect', ledger)
    intercept(module, 'monitorEventLoopDelay', (_, __, histogram) => ledger.undo(() => histogram.disable()))
    auditResults(module, ['createHistogram', 'monitorEventLoopDelay'], ledger)
    const methods = Object.getPrototypeOf(module.performance)
    forbid(methods, 'performance', ['setResourceTimingBufferSize', 'addEventListener'], ledger)
  },

  crypto(crypto, ledger) {
    forbid(crypto, 'crypto', ['setFips', 'setEngine'], ledger)
    auditResults(crypto, ['createSecretKey', 'createPrivateKey', 'createPublicKey'], ledger)
  },

  inspector(module, ledger) {
    forbid(module, 'inspector', ['open', 'close'], ledger)
    forbid(module.Session?.prototype, 'Session', ['connect', 'connectToMainThread'], ledger)
  },

  v8(v8, ledger) {
    forbid(v8, 'v8', ['setFlagsFromString', 'setHeapSnapshotNearHeapLimit', 'stopCoverage', 'startCpuProfile'], ledger)
    forbid(v8, 'v8', ['setHeapProfileNearHeapLimit', 'startHeapProfile'], ledger)
    undoWith(v8.GCProfiler, 'start', 'stop', ledger)
    // A copy, because async_hooks uses the same object, and crashes if its own hooks are stopped behind its back.
    replaceMember(v8, 'promiseHooks', { ...v8.promiseHooks })
    for (const key of Object.keys(v8.promiseHooks)) intercept(v8.promiseHooks, key, (_, __, stop) => ledger.undo(stop))
  },

  sqlite: guardSqlite,
  dgram: (dgram, ledger) => trackUnref([dgram.Socket], ledger),
  child_process: (module, ledger) => trackUnref([module.ChildProcess], ledger),
  tls: (tls, ledger) => forbid(tls, 'tls', ['setDefaultCACertificates'], ledger),
  http: (http, ledger) => forbid(http, 'http', ['setMaxIdleHTTPParsers', 'setGlobalProxyFromEnv'], ledger),
  zlib: (zlib, ledger) => forbid(zlib, 'zlib', ['setMaxZipContentSize'], ledger),
  os: (os, ledger) => forbid(os, 'os', ['setPriority'], ledger),
  util: (util, ledger) => forbid(util, 'util', ['setTraceSigInt'], ledger),
  timers: (timers, ledger) => forbid(timers, 'timers', ['active', 'enroll', '_unrefActive'], ledger),
  cluster: (cluster, ledger) => forbid(cluster, 'cluster', ['fork', 'setupPrimary', 'setupMaster'], ledger),
  trace_events: (module, ledger) => forbid(module, 'trace_events', ['createTracing'], ledger),
  console: (console, ledger) => forbid(console, 'node:console', ['count', 'time', 'group', 'groupCollapsed'], ledger),
}

function bindSocket(ledger: Ledger): ProxyHandler<Function>['construct'] {
  return (kind, args, heir) => {
    ledger.doubt('it made a net.BoundSocket')
    return Reflect.construct(kind, args, heir)
  }
}

/** Node 24's Web Locks belong to the process. */
function guardLocks(locks: object, ledger: Ledger): void {
  const reason = 'it left a web lock held or asked for'
  replaceResult(Object.getPrototypeOf(locks), 'request', (_, request) => ledger.pending(request, reason))
}

/** The other modules that are known to keep nothing out of sight. */
const PLAIN = new Set(
  `assert buffer constants events http2 https path punycode querystring readline sea string_decoder sys tty url
  _http_agent _http_client _http_common _http_incoming _http_outgoing _http_server _stream_duplex _stream_passthrough
  _stream_readable _stream_transform _stream_wrap _stream_writable _tls_common _tls_wrap`.split(/\s+/),
)

/** Any other module retires the worker: some change the process by being loaded, and a new one may do anything. */
export function isKnownBuiltin(family: string): boolean {
  return PLAIN.has(family) || Object.hasOwn(GUARDS, family)
}
