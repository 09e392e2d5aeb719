// Writes a report of each public entry's declarations to docs/api-reports. Build first.
// With --check it writes nothing, and fails if a report is out of date or a public member has no TSDoc.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor'

const repository = resolve(import.meta.dirname, '..')
const isChecking = process.argv.includes('--check')
const [manifestPath, settingsPath] = ['package.json', 'api-extractor.json'].map(name => join(repository, name))
const settings = ExtractorConfig.loadFile(settingsPath)

/** These reports also hold the unexported types that their exports lead to. The other entries lead to the same ones. */
const COMPLETE = ['index', 'node', 'browser', 'evaluator']

/** The declarations that the build generates. The others are committed as they are. */
const entries = Object.entries(JSON.parse(readFileSync(manifestPath, 'utf8')).exports)
  .map(([subpath, target]) => ({
    name: subpath.slice(2).replaceAll('/', '-') || 'index',
    types: (target.import ?? target).types,
  }))
  .filter(({ types }) => types?.startsWith('./dist/'))
  .map(({ name, types }) => ({ name, file: join(repository, types) }))

const unbuilt = entries.find(({ file }) => !existsSync(file))
if (unbuilt) {
  console.error(`There is no ${unbuilt.file}. Run: npm run build`)
  process.exit(1)
}

const configs = entries.map(({ name, file }) =>
  ExtractorConfig.prepare({
    configObject: {
      ...settings,
      mainEntryPointFilePath: file,
      projectFolder: repository,
      apiReport: { ...settings.apiReport, reportFileName: name, includeForgottenExports: COMPLETE.includes(name) },
    },
    configObjectFullPath: settingsPath,
    packageJsonFullPath: manifestPath,
  }),
)
const { reportFolder } = configs[0]
mkdirSync(reportFolder, { recursive: true })

const problems = new Set()
const compilerState = CompilerState.create(configs[0], { additionalEntryPoints: entries.map(({ file }) => file) })
for (const [index, config] of configs.entries()) {
  const { apiReportChanged } = Extractor.invoke(config, {
    compilerState,
    localBuild: !isChecking,
    messageCallback(message) {
      message.handled = true
      if (message.category !== 'console' && message.logLevel !== 'none')
        problems.add(message.formatMessageWithLocation(repository))
    },
  })
  if (apiReportChanged && isChecking)
    problems.add(`The report ${entries[index].name}.api.md is out of date. Run: npm run api`)
}

for (const stale of readdirSync(reportFolder).filter(file => !entries.some(({ name }) => file === `${name}.api.md`))) {
  if (isChecking) problems.add(`The report ${stale} belongs to no entry. Run: npm run api`)
  else rmSync(join(reportFolder, stale))
}

for (const problem of problems) console.error(problem)
process.exitCode = problems.size > 0 ? 1 : 0
