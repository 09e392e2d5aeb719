import { createHash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { delimiter } from 'node:path'
import { dirname, join, resolve } from 'pathe'
import type { Settings } from '../../config/resolved-types.js'
import { TuttiError } from '../../model/error.js'
import { asEnvironment } from '../../system/platform.js'

/** The checkers that take all of TypeScript's flags, and the package of each. */
export const CHECKER_PACKAGES = new Map([
  ['tsc', 'typescript'],
  ['vue-tsc', 'vue-tsc'],
])

/** How to start a project's checker. Its arguments reach it as they are. */
export interface CheckerCommand {
  program: string
  args: string[]
  env: NodeJS.ProcessEnv
}

function foldersFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersFrom(dirname(folder))]
}

function findUp(root: string, path: string): string | undefined {
  return foldersFrom(root)
    .map(folder => join(folder, path))
    .find(existsSync)
}

function findTsconfig({ root, typecheck: { tsconfig } }: Settings): string {
  const path = tsconfig ? resolve(root, tsconfig) : findUp(root, 'tsconfig.json')
  if (path && existsSync(path)) return path
  throw new TuttiError(
    'TUTTI_NO_TSCONFIG',
    tsconfig
      ? `The option "typecheck.tsconfig" names ${path}, which does not exist.`
      : `Type tests need a tsconfig.json, and there is none in or above ${root}.\n` +
          'Create one, or set the option "typecheck.tsconfig".',
  )
}

/** A package's script is given to Node itself, because on Windows the shell behind a link in `.bin` would outlive a kill. */
function findProgram({ root, typecheck: { checker } }: Settings): string[] {
  const manifest =
    CHECKER_PACKAGES.has(checker) && findUp(root, `node_modules/${CHECKER_PACKAGES.get(checker)}/package.json`)
  const script =
    manifest && (JSON.parse(readFileSync(manifest, 'utf8')) as { bin?: Record<string, string> }).bin?.[checker]
  if (manifest && script) return [process.execPath, join(dirname(manifest), script)]
  return [/[\\/]/.test(checker) ? resolve(root, checker) : checker]
}

export function checkerCommand(config: Settings): CheckerCommand {
  const { root, cache } = config
  const { checker, allowJs, build } = config.typecheck
  const tsconfig = findTsconfig(config)
  const [program, ...args] = findProgram(config)
  const PATH = [...foldersFrom(root).map(folder => join(folder, 'node_modules/.bin')), process.env.PATH].join(delimiter)
  const env = { ...process.env }
  asEnvironment(env).PATH = PATH
  // Build mode takes its settings from each referenced tsconfig, and keeps its own record of what is up to date.
  if (build) return { program, args: [...args, '--build', '--pretty', 'false', tsconfig], env }
  args.push('--noEmit', '--pretty', 'false', '-p', tsconfig)
  if (allowJs) args.push('--allowJs', '--checkJs')
  if (CHECKER_PACKAGES.has(checker)) args.push('--emitDeclarationOnly', 'false', '--listFiles')
  const key = createHash('sha1')
    .update(JSON.stringify([program, args]))
    .digest('hex')
  if (cache) args.push('--incremental', '--tsBuildInfoFile', join(cache.dir, 'typecheck', `${key}.tsbuildinfo`))
  return { program, args, env }
}
