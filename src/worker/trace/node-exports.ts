const PATH = `resolve normalize isAbsolute join relative toNamespacedPath dirname basename extname format parse
  matchesGlob win32 posix _makeLong`

const ASSERT = `fail AssertionError ok equal notEqual deepEqual notDeepEqual deepStrictEqual notDeepStrictEqual
  strictEqual notStrictEqual throws rejects doesNotThrow doesNotReject ifError match doesNotMatch CallTracker strict
  partialDeepStrictEqual Assert`

/**
 * The exports of Node that read nothing but their arguments, the clock and chance, or that reach the world only through
 * a function which is watched, as `http.get` does through a socket. Using any other, unless it has a rule, is opaque.
 */
const HARMLESS: Record<string, string> = {
  '_http_common': `_checkInvalidHeaderChar _checkIsHttpToken chunkExpression continueExpression freeParser methods
    parsers HTTPParser isLenient prepareError`,
  'assert': ASSERT,
  'assert/strict': ASSERT,
  'async_hooks': `AsyncLocalStorage createHook executionAsyncId triggerAsyncId executionAsyncResource
    asyncWrapProviders AsyncResource`,
  'buffer': 'Buffer SlowBuffer transcode isUtf8 isAscii btoa atob constants Blob resolveObjectURL File',
  'child_process': 'ChildProcess',
  'cluster': '_events workers settings',
  'console': `log warn dir time timeEnd timeLog trace assert clear count countReset group groupEnd table debug info
    dirxml error groupCollapsed _stdoutErrorHandler _stderrErrorHandler _times Console profile profileEnd timeStamp
    context createTask _stdout _stderr`,
  'constants': '',
  'crypto': `checkPrime checkPrimeSync createCipheriv createDecipheriv createDiffieHellman createDiffieHellmanGroup
    createECDH createHash createHmac createPrivateKey createPublicKey createSecretKey createSign createVerify
    diffieHellman generatePrime generatePrimeSync getCiphers getCipherInfo getCurves getDiffieHellman getHashes hkdf
    hkdfSync pbkdf2 pbkdf2Sync generateKeyPair generateKeyPairSync generateKey generateKeySync privateDecrypt
    privateEncrypt publicDecrypt publicEncrypt randomBytes randomFill randomFillSync randomInt randomUUID scrypt
    scryptSync sign timingSafeEqual getFips verify hash Certificate Cipher Cipheriv Decipher Decipheriv DiffieHellman
    DiffieHellmanGroup ECDH Hash Hmac KeyObject Sign Verify X509Certificate secureHeapUsed createCipher createDecipher
    constants webcrypto subtle getRandomValues prng pseudoRandomBytes rng argon2 argon2Sync randomUUIDv7 encapsulate
    decapsulate fips`,
  'dgram': '',
  'diagnostics_channel': 'channel hasSubscribers subscribe tracingChannel unsubscribe Channel',
  'dns': 'promises getDefaultResultOrder setDefaultResultOrder',
  'dns/promises': 'getDefaultResultOrder setDefaultResultOrder',
  'events': `addAbortListener once on getEventListeners getMaxListeners EventEmitter EventEmitterAsyncResource
    setMaxListeners init listenerCount`,
  'fs': `close closeSync fdatasync fdatasyncSync fsync fsyncSync ftruncate ftruncateSync unwatchFile Dirent Stats
    ReadStream WriteStream FileReadStream FileWriteStream _toUnixTimestamp Dir constants promises F_OK R_OK W_OK
    X_OK`,
  'fs/promises': 'constants',
  'http': `_connectionListener METHODS STATUS_CODES Agent ClientRequest IncomingMessage OutgoingMessage Server
    ServerResponse createServer validateHeaderName validateHeaderValue get request setMaxIdleHTTPParsers globalAgent
    WebSocket CloseEvent MessageEvent`,
  'http2': `connect constants createServer createSecureServer getDefaultSettings getPackedSettings getUnpackedSettings
    performServerHandshake Http2ServerRequest Http2ServerResponse`,
  'https': 'Agent globalAgent Server createServer get request',
  'inspector': 'url console',
  'module': `_cache _pathCache _extensions globalPaths wrap wrapper _debug isBuiltin _nodeModulePaths _stat _readPackage
    _resolveLookupPaths _load _resolveFilename createRequire syncBuiltinESMExports Module builtinModules findSourceMap
    SourceMap constants stripTypeScriptTypes getCompileCacheDir getSourceMapsSupport setSourceMapsSupport`,
  'net': `_normalizeArgs _setSimultaneousAccepts BlockList SocketAddress connect createConnection createServer isIP
    isIPv4 isIPv6 Server Socket Stream getDefaultAutoSelectFamily setDefaultAutoSelectFamily
    getDefaultAutoSelectFamilyAttemptTimeout setDefaultAutoSelectFamilyAttemptTimeout`,
  'os': 'arch endianness platform type constants',
  'path': PATH,
  'path/posix': PATH,
  'path/win32': PATH,
  'perf_hooks': `Performance PerformanceEntry PerformanceMark PerformanceMeasure PerformanceObserver
    PerformanceObserverEntryList PerformanceResourceTiming monitorEventLoopDelay createHistogram performance constants
    eventLoopUtilization timerify`,
  'process': `versions release moduleLoadList _events config uptime _getActiveRequests _getActiveHandles
    getActiveResourcesInfo reallyExit cpuUsage threadCpuUsage resourceUsage memoryUsage exit hrtime
    allowedNodeEnvironmentFlags assert features _fatalException setUncaughtExceptionCaptureCallback
    hasUncaughtExceptionCaptureCallback emitWarning nextTick _tickCallback setSourceMapsEnabled getBuiltinModule stdout
    stdin stderr abort cwd env argv execArgv _preload_modules report mainModule ref unref finalization channel send _send
    disconnect _disconnect _handleQueue _pendingMessage _channel __tinypool_state__`,
  'punycode': 'ucs2 decode encode toASCII toUnicode',
  'querystring': 'unescapeBuffer unescape escape stringify encode parse decode',
  'readline': 'Interface clearLine clearScreenDown createInterface cursorTo emitKeypressEvents moveCursor promises',
  'readline/promises': 'Interface Readline createInterface',
  'stream': `isDestroyed isDisturbed isErrored isReadable isWritable Readable Writable Duplex Transform PassThrough
    duplexPair pipeline addAbortSignal finished destroy compose setDefaultHighWaterMark getDefaultHighWaterMark promises
    Stream _isArrayBufferView _isUint8Array _uint8ArrayToBuffer`,
  'stream/consumers': 'arrayBuffer blob buffer text json bytes',
  'stream/promises': 'finished pipeline',
  'stream/web': `ReadableStream ReadableStreamDefaultReader ReadableStreamBYOBReader ReadableStreamBYOBRequest
    ReadableByteStreamController ReadableStreamDefaultController TransformStream TransformStreamDefaultController
    WritableStream WritableStreamDefaultWriter WritableStreamDefaultController ByteLengthQueuingStrategy
    CountQueuingStrategy TextEncoderStream TextDecoderStream CompressionStream DecompressionStream`,
  'string_decoder': 'StringDecoder',
  'timers': `setTimeout clearTimeout setImmediate clearImmediate setInterval clearInterval _unrefActive active unenroll
    enroll promises`,
  'timers/promises': 'setTimeout setImmediate setInterval scheduler',
  'tls': `getCiphers rootCertificates convertALPNProtocols checkServerIdentity createSecureContext SecureContext
    TLSSocket Server createServer connect createSecurePair`,
  'tty': 'isatty WriteStream',
  'url': `Url parse resolve resolveObject format URL URLSearchParams domainToASCII domainToUnicode pathToFileURL
    fileURLToPath urlToHttpOptions fileURLToPathBuffer URLPattern`,
  'util': `_errnoException _exceptionWithHostPort _extend callbackify debug debuglog deprecate format styleText
    formatWithOptions getSystemErrorMap getSystemErrorName getSystemErrorMessage inherits inspect isArray isBoolean
    isBuffer isDeepStrictEqual isNull isNullOrUndefined isNumber isString isSymbol isUndefined isRegExp isObject isDate
    isError isFunction isPrimitive log promisify stripVTControlCharacters toUSVString transferableAbortSignal
    transferableAbortController aborted types parseEnv parseArgs TextDecoder TextEncoder MIMEType MIMEParams diff
    convertProcessSignalToExitCode`,
  'util/types': `isExternal isDate isArgumentsObject isBigIntObject isBooleanObject isNumberObject isStringObject
    isSymbolObject isNativeError isRegExp isAsyncFunction isGeneratorFunction isGeneratorObject isPromise isMap isSet
    isMapIterator isSetIterator isWeakMap isWeakSet isArrayBuffer isDataView isSharedArrayBuffer isProxy
    isModuleNamespaceObject isAnyArrayBuffer isBoxedPrimitive isArrayBufferView isTypedArray isUint8Array
    isUint8ClampedArray isUint16Array isUint32Array isInt8Array isInt16Array isInt32Array isFloat16Array isFloat32Array
    isFloat64Array isBigInt64Array isBigUint64Array isKeyObject isCryptoKey`,
  'v8': `cachedDataVersionTag getHeapStatistics getHeapSpaceStatistics getHeapCodeStatistics getCppHeapStatistics
    setFlagsFromString Serializer Deserializer DefaultSerializer DefaultDeserializer deserialize serialize promiseHooks
    queryObjects startupSnapshot GCProfiler isStringOneByteRepresentation`,
  'vm': `Script createContext createScript runInContext runInNewContext runInThisContext isContext compileFunction
    measureMemory constants Module SourceTextModule SyntheticModule`,
  'worker_threads': `MessagePort MessageChannel markAsUntransferable markAsUncloneable isMarkedAsUntransferable
    moveMessagePortToContext receiveMessageOnPort resourceLimits setEnvironmentData getEnvironmentData parentPort
    workerData`,
  'zlib': `crc32 Deflate Inflate Gzip Gunzip DeflateRaw InflateRaw Unzip BrotliCompress BrotliDecompress ZstdCompress
    ZstdDecompress deflate deflateSync gzip gzipSync deflateRaw deflateRawSync unzip unzipSync inflate inflateSync gunzip
    gunzipSync inflateRaw inflateRawSync brotliCompress brotliCompressSync brotliDecompress brotliDecompressSync
    zstdCompress zstdCompressSync zstdDecompress zstdDecompressSync createDeflate createInflate createDeflateRaw
    createInflateRaw createGzip createGunzip createUnzip createBrotliCompress createBrotliDecompress createZstdCompress
    createZstdDecompress constants codes`,
}

/** `undefined` for a module that nobody has classified. */
export function harmlessExportsOf(module: string): Set<string> | undefined {
  return Object.hasOwn(HARMLESS, module) ? new Set(HARMLESS[module].split(/\s+/)) : undefined
}
