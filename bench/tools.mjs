// Runs tools that embed Vitest in small projects, on Tutti and on Vitest, and compares what each reports.
//   node bench/tools.mjs [tool…] [--dialect=4|5] [--check=TEXT] [--tarball4=FILE] [--tarball5=FILE] [--verbose]
// It needs Node 24, git and Chromium. Without a tarball it packs the built checkout. BENCH_DIR keeps the projects and
// Vitest's results from run to run, and with BENCH_REUSE=1 nothing is installed again.
import { createHash } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { inspect, isDeepStrictEqual, parseArgs } from 'node:util'
import { pack } from './hosts.mjs'
import { allure } from './tools/allure.mjs'
import { angular } from './tools/angular.mjs'
import { cloudflarePlugin, cloudflarePool } from './tools/cloudflare.mjs'
import { codspeed } from './tools/codspeed.mjs'
import { evalite, vitestEvals } from './tools/evals.mjs'
import { monocart } from './tools/monocart.mjs'
import { nuxt } from './tools/nuxt.mjs'
import { nx } from './tools/nx.mjs'
import { ToolProject } from './tools/project.mjs'
import { storybook } from './tools/storybook.mjs'

const TOOLS = [
  angular,
  storybook,
  cloudflarePool,
  cloudflarePlugin,
  monocart,
  codspeed,
  nuxt,
  nx,
  allure,
  evalite,
  vitestEvals,
]

const text = { type: 'string' }
const { values: flags, positionals: names } = parseArgs({
  allowPositionals: true,
  options: { dialect: text, check: text, tarball4: text, tarball5: text, verbose: { type: 'boolean' } },
})
const unknown = names.filter(name => !TOOLS.some(tool => tool.name === name))
if (unknown.length > 0) throw new Error(`No tool is named ${unknown}. Choose from: ${TOOLS.map(tool => tool.name)}`)

const tarballs = {}
const tarballOf = major => () => (tarballs[major] ??= flags[`tarball${major}`] ?? pack(major))

async function attempt(project, check) {
  project.reset()
  try {
    return JSON.parse(JSON.stringify(await check.run(project)))
  } catch (error) {
    return { crash: error.stack, output: project.output.slice(-3000) }
  } finally {
    if (flags.verbose) console.log(project.output)
  }
}

/** Two runs that failed alike prove nothing, so a result counts only if it shows the tool at work. */
const isSound = (result, check) => !result.crash && check.shows(result)

async function referenceOf(project, check) {
  const asked = JSON.stringify([project.manifest, project.files, `${check.run}`, check.args])
  const path = project.path(`node_modules/.result-${createHash('sha256').update(asked).digest('hex').slice(0, 16)}`)
  if (existsSync(path)) return JSON.parse(readFileSync(path, 'utf8'))
  const result = await attempt(project, check)
  if (isSound(result, check)) writeFileSync(path, JSON.stringify(result))
  return result
}

/** The leaves of two results that differ, as `path: Vitest's, Tutti's`. */
function differences(expected, actual, path = '') {
  if (isDeepStrictEqual(expected, actual)) return []
  if (![expected, actual].every(one => one && typeof one === 'object'))
    return [`${path}: ${inspect(expected)} on Vitest, ${inspect(actual)} on Tutti`]
  return [...new Set([expected, actual].flatMap(Object.keys))].flatMap(key =>
    differences(expected[key], actual[key], `${path}/${key}`),
  )
}

function judge(expected, actual, check) {
  if (!isSound(expected, check)) return ['BROKEN ON VITEST', inspect(expected, { depth: 6 })]
  if (actual.crash) return ['CRASHED', actual.crash, actual.output]
  const found = differences(expected, actual)
  return [found.length > 0 ? 'DIFFERS' : 'same', ...found, ...(flags.verbose ? [inspect(actual, { depth: 6 })] : [])]
}

console.log('| Tool | Dialect | Check | Result |\n|---|---|---|---|')
for (const tool of TOOLS.filter(one => names.length === 0 || names.includes(one.name))) {
  for (const major of tool.majors.filter(one => !flags.dialect || one === Number(flags.dialect))) {
    const [reference, product] = [new ToolProject(tool, major), new ToolProject(tool, major, tarballOf(major))]
    for (const [name, check] of Object.entries(tool.checks)) {
      if (!name.includes(flags.check ?? '')) continue
      const results = await Promise.all([referenceOf(reference, check), attempt(product, check)])
      const [verdict, ...details] = judge(...results, check)
      console.log(`| ${tool.package} ${tool.packages[tool.package]} | ${major} | ${name} | ${verdict} |`)
      for (const line of details) console.error(line)
      if (verdict !== 'same') process.exitCode = 1
    }
  }
}
