import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { defineConfig, type Options } from 'tsup'
import { makeChunksCacheable } from './scripts/cacheable-chunks.js'

const outDir = process.env.TUTTI_OUT_DIR ?? 'dist'
const manifest = JSON.parse(readFileSync('package.json', 'utf8')) as { version: string }
const { version } = manifest

const shared: Options = {
  outDir,
  target: 'node20',
  platform: 'node',
  removeNodeProtocol: false,
  define: { __TUTTI_VERSION__: JSON.stringify(version) },
}

const OWN_CODE = 'src/entries/own-code.ts'
const entries = readdirSync('src/entries')
  .map(name => `src/entries/${name}`)
  .filter(path => path.endsWith('.ts') && path !== OWN_CODE)

/** These share the classes and the state of an instance. */
const isHostEntry = (path: string): boolean =>
  /\/(?:cli|node|reporters|coverage|ui|browser-(?:playwright|preview|provider|webdriverio))\.ts$/.test(path)

/** These share no state with a worker, and would split its code into more chunks, each of which slows its start. */
const isLoneEntry = (path: string): boolean => /\/(?:config|evaluator)\.ts$/.test(path)

/** CodSpeed measures with the tinybench that it finds from Vitest's manifest. For Vitest 5 that must be version 6. */
function writeTinybenchLink(folder: string): void {
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'package.json'), '{ "type": "module", "main": "index.js" }\n')
  writeFileSync(join(folder, 'index.js'), `export * from 'tinybench6'\n`)
}

/**
 * The VS Code extension wants a manifest named `vitest`, with `dist/node.js` beside it.
 * Scripts look there for the command.
 */
function writeVitestManifest(): void {
  const folder = join(outDir, 'vitest')
  mkdirSync(join(folder, 'dist'), { recursive: true })
  writeFileSync(
    join(folder, 'package.json'),
    `${JSON.stringify({ name: 'vitest', version, type: 'module', bin: { vitest: './vitest.mjs' } }, null, 2)}\n`,
  )
  writeFileSync(join(folder, 'vitest.mjs'), `import '../cli.js'\n`)
  writeFileSync(join(folder, 'dist/node.js'), `export * from '../../node.js'\n`)
  if (!version.startsWith('4.')) writeTinybenchLink(join(folder, 'node_modules/tinybench'))
}

/** The results page, which carries its libraries and so their licences. */
const PAGE_LIBRARIES = ['preact', 'js-tokens']
const resultsPage: Options = {
  outDir: join(outDir, 'ui'),
  entry: { page: 'src/ui/main.tsx' },
  format: 'iife',
  platform: 'browser',
  target: 'es2023',
  minify: true,
  noExternal: PAGE_LIBRARIES,
  outExtension: () => ({ js: '.js' }),
  banner: {
    js: PAGE_LIBRARIES.map(name => `/*! ${name}\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/`).join('\n'),
  },
}

/** The fake timers ask for these, and do without them. */
const withoutNodeModules: NonNullable<Options['esbuildPlugins']>[number] = {
  name: 'without-node-modules',
  setup(build) {
    build.onResolve({ filter: /^(?:util|timers|timers\/promises)$/ }, ({ path }) => ({ path, namespace: 'absent' }))
    build.onLoad({ filter: /./, namespace: 'absent' }, () => ({ contents: 'module.exports = false' }))
  },
}

/**
 * What runs in a browser under test. The tester is a classic script, so that it runs before anything else in its frame.
 */
const BROWSER_LIBRARIES = {
  'tester': [
    'chai',
    'ivya',
    '@sinonjs/fake-timers',
    'pretty-format',
    'diff-sequences',
    'tinyspy',
    'tinybench',
    'tinybench6',
    'tinyrainbow',
    'pathe',
    'js-tokens',
    '@jridgewell/trace-mapping',
  ],
  'orchestrator': ['birpc', '@ungap/structured-clone'],
  'simulated-input': ['@testing-library/user-event', '@testing-library/dom'],
  'vite-client': [],
}
const browserScripts = Object.entries(BROWSER_LIBRARIES).map(([name, libraries]): Options => ({
  outDir: join(outDir, 'page'),
  entry: [`src/entries/page/${name}.ts`],
  format: name === 'tester' ? 'iife' : 'esm',
  platform: 'browser',
  target: 'es2022',
  splitting: false,
  minifyWhitespace: true,
  noExternal: [/./],
  esbuildPlugins: [withoutNodeModules],
  define: shared.define,
  outExtension: () => ({ js: '.js' }),
  footer: { js: libraries.map(licenceOf).join('\n') },
}))

function licenceOf(library: string): string {
  const folder = `node_modules/${library}`
  const file = readdirSync(folder).find(name => /^licen[cs]e/i.test(name))!
  return `/*! ${library}\n${readFileSync(join(folder, file), 'utf8').replaceAll('*/', '* /')}*/`
}

/** workerd has only some of Node's modules, and asks its pool for each file, so this worker brings all its libraries. */
const workerdWorker: Options = {
  ...shared,
  outDir: join(outDir, 'workerd'),
  entry: ['src/entries/workerd/*.ts'],
  format: 'esm',
  splitting: true,
  noExternal: [/^(?!node:)/],
  esbuildPlugins: [withoutNodeModules],
  onSuccess: async () =>
    writeFileSync(
      join(outDir, 'workerd/LICENSES.txt'),
      [...BROWSER_LIBRARIES.tester.filter(name => name !== 'ivya'), 'birpc'].map(licenceOf).join('\n\n'),
    ),
}

/** Every worker loads these, and as files of their own they would double the time that it takes to start. */
const WORKER_LIBRARIES = [
  'acorn',
  'birpc',
  'chai',
  'cjs-module-lexer',
  'diff-sequences',
  'expect-type',
  'pathe',
  'pretty-format',
  'tinyrainbow',
  'tinyspy',
  '@jridgewell/sourcemap-codec',
  '@jridgewell/trace-mapping',
  '@sinonjs/fake-timers',
]
const HOST_LIBRARIES = [
  /^acorn$/,
  'birpc',
  'get-tsconfig',
  'pathe',
  'tinyrainbow',
  '@jridgewell/sourcemap-codec',
  '@jridgewell/trace-mapping',
]
const THEIR_LIBRARIES = [
  '@jridgewell/resolve-uri',
  '@sinonjs/commons',
  'type-detect',
  'ansi-styles',
  '@jest/react-is-18',
  '@jest/react-is-19',
  'resolve-pkg-maps',
]

/**
 * esbuild makes a chunk for each set of entries and lazy parts that share code: forty, which cost a tenth of a run's
 * start-up. When each of them first imports the command line, all that a run always needs is shared by all, and is one
 * chunk.
 */
const oneHostChunk: NonNullable<Options['esbuildPlugins']>[number] = {
  name: 'one-host-chunk',
  setup(build) {
    const core = `import ${JSON.stringify(resolve('src/cli/main.ts'))};`
    build.onLoad({ filter: /entries[\\/][\w-]+\.ts$/ }, ({ path }) => ({
      contents: core + readFileSync(path, 'utf8'),
      loader: 'ts',
    }))
    build.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
      kind === 'dynamic-import'
        ? { path: resolve(resolveDir, path.replace(/\.js$/, '.ts')), namespace: 'lazy' }
        : undefined,
    )
    build.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `${core} export * from ${JSON.stringify(path)}`,
      resolveDir: '.',
    }))
  },
}

/** The module that runs the chunks' scripts cannot be part of one. */
const sharedOwnCode: NonNullable<Options['esbuildPlugins']>[number] = {
  name: 'shared-own-code',
  setup: build => build.onResolve({ filter: /\/own-code\.js$/ }, () => ({ path: './own-code.js', external: true })),
}

function cacheableChunks(bundle: string): NonNullable<Options['plugins']>[number] {
  return {
    name: 'cacheable-chunks',
    buildEnd: ({ writtenFiles }) =>
      makeChunksCacheable(
        bundle,
        writtenFiles.map(({ name }) => name),
      ),
  }
}

export default defineConfig([
  ...browserScripts,
  workerdWorker,
  {
    ...shared,
    entry: entries.filter(isHostEntry),
    format: 'esm',
    splitting: true,
    esbuildPlugins: [oneHostChunk, sharedOwnCode],
    plugins: [cacheableChunks('host')],
    noExternal: HOST_LIBRARIES,
    onSuccess: async () => writeVitestManifest(),
  },
  {
    ...shared,
    entry: entries.filter(path => !isHostEntry(path) && !isLoneEntry(path)),
    format: 'esm',
    splitting: true,
    esbuildPlugins: [sharedOwnCode],
    plugins: [cacheableChunks('worker')],
    noExternal: WORKER_LIBRARIES,
    banner: {
      js: `import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);`,
    },
    onSuccess: async () =>
      writeFileSync(
        join(outDir, 'LICENSES.txt'),
        [...WORKER_LIBRARIES, 'get-tsconfig', ...THEIR_LIBRARIES].map(licenceOf).join('\n\n'),
      ),
  },
  {
    ...shared,
    entry: [OWN_CODE, ...entries.filter(isLoneEntry)],
    format: 'esm',
    splitting: false,
    noExternal: ['pathe'],
  },
  { ...shared, entry: ['src/entries/config.ts'], format: 'cjs' },
  resultsPage,
])
