// Builds the package for Vitest 5.1 in .tmp/package-5, and then does one thing with it.
//   pack     writes its tarball to the project's root
//   api      updates its API reports
//   check    checks those reports and the package, and runs the sample project on it
// It has the same source as the package for 4.1, but each `x.v5.ts` takes the place of its `x.ts`.
import { execSync } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'

const VERSION = '5.1.2'
const ACTIONS = {
  pack: ['npm pack --ignore-scripts --loglevel=warn --pack-destination ../..'],
  api: ['npm run --silent api'],
  check: ['npm run --silent api:check', 'npm run --silent check:package', 'node fixtures/run-sample.mjs'],
}
const COPIED =
  /^(?:bin|fixtures|scripts|src|LICENSE|README\.md|api-extractor\.json|ts.*|.*\.d\.c?ts|index\.cjs|vitest\.mjs)$/

const repository = resolve(import.meta.dirname, '..')
const stage = join(repository, '.tmp/package-5')
const commands = ACTIONS[process.argv[2]]
if (!commands) {
  console.error(`Name one of: ${Object.keys(ACTIONS).join(', ')}`)
  process.exit(1)
}

function link(target, path) {
  mkdirSync(join(repository, target), { recursive: true })
  symlinkSync(join(repository, target), join(stage, path), 'junction')
}

function prepareStage() {
  rmSync(stage, { recursive: true, force: true })
  mkdirSync(join(stage, 'docs'), { recursive: true })
  for (const name of readdirSync(repository).filter(one => COPIED.test(one)))
    cpSync(join(repository, name), join(stage, name), { recursive: true })
  for (const path of readdirSync(stage, { recursive: true }).filter(one => one.includes('.v5.')))
    renameSync(join(stage, path), join(stage, path.replace('.v5.', '.')))
  const manifest = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))
  writeFileSync(join(stage, 'package.json'), `${JSON.stringify({ ...manifest, version: VERSION }, null, 2)}\n`)
  link('node_modules', 'node_modules')
  link('docs/api-reports-5.1', 'docs/api-reports')
}

prepareStage()
for (const command of ['npm run --silent build', ...commands]) execSync(command, { cwd: stage, stdio: 'inherit' })
