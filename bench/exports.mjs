// Compares the names that each entry point of Vitest exports with Tutti's: values at run time, and values and types in
// the declarations.
//   node bench/exports.mjs [4|5]
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { tuttiHost, vitestHost } from './hosts.mjs'

const OPTIONS = {
  module: ts.ModuleKind.NodeNext,
  moduleResolution: ts.ModuleResolutionKind.NodeNext,
  types: [],
  noLib: true,
}

const major = Number(process.argv[2] ?? 4)
const hosts = { vitest: vitestHost(major), tutti: tuttiHost(major) }
const manifest = JSON.parse(readFileSync(join(hosts.vitest, 'node_modules/vitest/package.json'), 'utf8'))
const entries = Object.keys(manifest.exports)
  .filter(path => !/\*|\.json$/.test(path))
  .map(path => `vitest${path.slice(1)}`)

/** By entry. One that cannot be imported outside a test run has no list. */
function runtimeNames(host) {
  const script = `const names = {}
    for (const entry of ${JSON.stringify(entries)}) names[entry] = await import(entry).then(Object.keys, () => undefined)
    process.stdout.write(JSON.stringify(names), () => process.exit())`
  return JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '--eval', script], {
      cwd: host,
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'ignore'],
    }),
  )
}

/** By entry. One without declarations has no list. */
function declaredNames(host) {
  const resolve = entry =>
    ts.resolveModuleName(entry, join(host, 'index.mts'), OPTIONS, ts.sys, undefined, undefined, ts.ModuleKind.ESNext)
      .resolvedModule?.resolvedFileName
  const files = entries.map(entry => [entry, resolve(entry)]).filter(([, file]) => file?.endsWith('ts'))
  const program = ts.createProgram(
    files.map(([, file]) => file),
    OPTIONS,
  )
  const checker = program.getTypeChecker()
  return Object.fromEntries(
    files.map(([entry, file]) => {
      const module = checker.getSymbolAtLocation(program.getSourceFile(file))
      return [entry, module ? checker.getExportsOfModule(module).map(({ name }) => name) : []]
    }),
  )
}

const [theirs, ours] = [hosts.vitest, hosts.tutti].map(host => ({
  values: runtimeNames(host),
  declarations: declaredNames(host),
}))
const rows = {}
for (const entry of entries) {
  rows[entry] = {}
  for (const kind of ['values', 'declarations']) {
    const [wanted, found] = [theirs[kind][entry], ours[kind][entry]]
    if (!wanted) continue
    const missing = wanted.filter(name => !found?.includes(name)).sort()
    rows[entry][kind] = found ? `${wanted.length - missing.length} of ${wanted.length}` : 'no entry'
    if (missing.length > 0) console.log(`${entry} lacks the ${kind} ${missing.join(', ')}\n`)
  }
}
console.table(rows)
