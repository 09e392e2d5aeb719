// Measures what it costs to evaluate an ES package anew for each test file with `vm.SourceTextModule`.
//
//   node --experimental-vm-modules --expose-gc bench/source-text-module.mjs path/to/package/index.js
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import vm from 'node:vm'

const ROUNDS = 40
const entry = resolve(process.argv[2])
const [texts, caches, targets] = [new Map(), new Map(), new Map()]

function remember(map, key, create) {
  if (!map.has(key)) map.set(key, create())
  return map.get(key)
}

async function evaluateAnew() {
  const modules = new Map()
  const create = path => {
    const text = remember(texts, path, () => readFileSync(path, 'utf8'))
    const module = new vm.SourceTextModule(text, { identifier: path, cachedData: caches.get(path) })
    remember(caches, path, () => module.createCachedData())
    return module
  }
  const moduleAt = path => remember(modules, path, () => create(path))
  const targetOf = (specifier, importer) =>
    remember(targets, `${importer}\0${specifier}`, () => createRequire(importer).resolve(specifier))
  const root = moduleAt(entry)
  await root.link((specifier, { identifier }) => moduleAt(targetOf(specifier, identifier)))
  await root.evaluate()
}

async function heapAfterCollection() {
  await new Promise(done => setTimeout(done, 50))
  globalThis.gc()
  return process.memoryUsage().heapUsed
}

await evaluateAnew()
const heapBefore = await heapAfterCollection()
const start = process.cpuUsage()
for (let round = 0; round < ROUNDS; round++) await evaluateAnew()
const { user, system } = process.cpuUsage(start)
const kept = ((await heapAfterCollection()) - heapBefore) / ROUNDS / 1e6
const time = (user + system) / ROUNDS / 1000
console.log(
  `${process.version}: ${texts.size} modules, ${time.toFixed(1)} ms of CPU and ${kept.toFixed(2)} MB kept for each file`,
)
