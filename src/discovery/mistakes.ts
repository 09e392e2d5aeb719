import { basename, extname, resolve } from 'pathe'
import { nearestName } from '../config/nearest-name.js'
import type { Projects } from '../engine/project.js'
import { globTestFiles } from '../engine/test-files.js'
import { escapeRegExp } from '../model/escape-regexp.js'
import { relativePath } from '../model/relative-path.js'
import type { RunWarning } from '../model/run-warning.js'
import { namesOf, walkTests } from '../model/task-tree.js'
import type { File, Test } from '../model/task.js'
import { findFiles } from '../system/globs.js'
import { isRegularFile } from '../system/is-file.js'

const GLOB_PARTS = /[*?]+|\{[^}]*\}|\[[^\]]*\]/

/** The candidate that has a piece which is nearly the text. */
function nearestOf(text: string, candidates: string[], piecesOf: (candidate: string) => string[]): string | undefined {
  const owners = new Map(candidates.toReversed().flatMap(one => piecesOf(one).map(piece => [piece, one] as const)))
  const piece = owners.size > 0 && nearestName(text, [...owners.keys()], Math.max(1, Math.floor(text.length / 3)))
  return piece ? owners.get(piece) : undefined
}

/** Each run of as many neighbouring parts as the text has, and one more or less. */
function windowsLike(text: string, separator: string): (candidate: string) => string[] {
  const size = text.split(separator).length
  return candidate => {
    const parts = candidate.split(separator)
    return parts.flatMap((_, at) =>
      [size - 1, size, size + 1].map(length => parts.slice(at, at + length).join(separator)),
    )
  }
}

function nearestPath(text: string, paths: string[]): string | undefined {
  const windows = windowsLike(text, '/')
  const stems = (piece: string): string[] => [piece, piece.replace(/\.\w+$/, ''), piece.replace(/\.[^/]*$/, '')]
  return nearestOf(text, paths, path => windows(path).flatMap(stems))
}

function warning(kind: RunWarning['kind'], subject: string, problem: string, nearest?: string): RunWarning {
  return { kind, subject, nearest, message: nearest ? `${problem} Did you mean "${nearest}"?` : problem }
}

async function testPaths({ projects, root }: Projects): Promise<string[]> {
  const found = await Promise.all(projects.map(({ config }) => globTestFiles(config, [])))
  const files = found.flatMap(({ testFiles, typecheckTestFiles }) => [...testFiles, ...typecheckTestFiles])
  return files.map(file => relativePath(root.config.root, file))
}

/** For a filter that selects nothing. */
export async function filterWarning(filter: string, workspace: Projects): Promise<RunWarning> {
  const { root, cwd = '.' } = workspace.root.config
  const problem = `The filter "${filter}" matches no test file.`
  if (isRegularFile(resolve(cwd, filter))) {
    const advice = `"include" and "exclude" leave that file out. For the tests that import it, run: tutti related ${filter}`
    return warning('filter', filter, `${problem} ${advice}`)
  }
  const paths = await testPaths(workspace)
  if (!/[*?{]/.test(filter))
    return warning('filter', filter, problem, nearestPath(relativePath(root, resolve(root, filter)), paths))
  const pieces = filter.split(GLOB_PARTS).map(piece => piece.replace(/^\.?\//, ''))
  const matchesOf = (piece: string): number => paths.filter(path => path.includes(piece)).length
  const [narrowest] = pieces.filter(piece => piece && matchesOf(piece) > 0).sort((a, b) => matchesOf(a) - matchesOf(b))
  return warning('glob', filter, `${problem} A filter is a piece of a path, not a glob.`, narrowest)
}

/** For a file of `related` that does not exist. */
export async function relatedWarning(file: string, { root: { config } }: Projects): Promise<RunWarning> {
  const path = relativePath(config.root, file)
  const all = await findFiles([extname(file) ? '**/*.*' : '**/*'], ['**/node_modules/**', '**/.git/**'], config.root)
  const paths = all.map(one => relativePath(config.root, one))
  const nearest = nearestPath(path, paths) ?? nearestPath(basename(path), paths)
  return warning('related', path, `The file "${path}" of "related" does not exist.`, nearest)
}

/** If the pattern matches none of the tests of these files. One that could not be collected may have had the match. */
export function nameWarning(pattern: RegExp, files: File[], separator: string): RunWarning | undefined {
  const tests = files.flatMap(walkTests)
  const nameOf = (test: Test): string => namesOf(test).join(separator)
  const isUnknown = tests.length === 0 || files.some(file => file.result?.errors?.length)
  if (isUnknown || tests.some(test => nameOf(test).search(pattern) >= 0)) return undefined
  const names = tests.map(nameOf)
  const subject = pattern.source.replaceAll('\\/', '/')
  const problem = `The name pattern "${subject}" matches no test.`
  if (names.some(name => name.includes(subject)))
    return warning('name', subject, `${problem} It is a regular expression.`, escapeRegExp(subject))
  const text = subject.replace(/^\^|\$$|\\(?=\W)/g, '')
  return warning('name', subject, problem, nearestOf(text, names, windowsLike(text, ' ')))
}
