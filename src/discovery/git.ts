import { existsSync } from 'node:fs'
import { join, resolve } from 'pathe'
import type { VCSProvider, VCSProviderOptions } from '../config/option-types.js'
import { TuttiError } from '../model/error.js'
import { runGit } from '../system/git.js'
import { GitNotFoundError } from './errors.js'

// A renamed file counts under both names, and no setting of the user's may hide a submodule.
const DIFF = ['diff', '--name-only', '-z', '--no-renames', '--ignore-submodules=none']
const LIST_NEW = ['ls-files', '--other', '--exclude-standard', '-z']

async function listPaths(top: string, ...args: string[]): Promise<string[]> {
  return (await runGit(top, ...args)).split('\0').filter(Boolean)
}

async function committedSince(top: string, revision: string): Promise<string[]> {
  try {
    return await listPaths(top, ...DIFF, '--end-of-options', `${revision}...HEAD`, '--')
  } catch (error) {
    const reason = (error as { stderr?: string }).stderr?.split('\n')[0]
    throw new TuttiError('TUTTI_UNKNOWN_REVISION', `Git cannot tell what changed since "${revision}". ${reason}`)
  }
}

/** The commit that some words of Git's name, if there is one. */
async function findCommit(top: string, ...args: string[]): Promise<string | undefined> {
  return (await runGit(top, ...args).catch(() => undefined))?.trim()
}

/** Makes the paths absolute, and adds what has changed inside those that are repositories, since the commit `base`. */
async function withSubmodules(top: string, paths: string[], base: string | undefined): Promise<string[]> {
  const expand = async (path: string): Promise<string[]> => {
    const folder = resolve(top, path)
    if (!existsSync(join(folder, '.git'))) return [folder]
    const commit = base && (await findCommit(top, 'rev-parse', '--verify', `${base}:${path}`))
    return [folder, ...(await changedInSubmodule(folder, commit))]
  }
  return (await Promise.all([...new Set(paths)].map(expand))).flat()
}

/** If the submodule is new, or that commit has not been fetched, all of its files have changed. */
async function changedInSubmodule(top: string, commit: string | undefined): Promise<string[]> {
  const edited = commit ? await listPaths(top, ...DIFF, commit, '--').catch(() => undefined) : undefined
  const paths = [...(edited ?? (await listPaths(top, 'ls-files', '-z'))), ...(await listPaths(top, ...LIST_NEW))]
  return withSubmodules(top, paths, edited && commit)
}

/** Staged, unstaged and untracked files, and those that were committed since a revision, also inside submodules. */
export class GitVCSProvider implements VCSProvider {
  /** Gives their absolute paths. */
  async findChangedFiles({ root, changedSince }: Omit<VCSProviderOptions, 'resolver'>): Promise<string[]> {
    const top = await this.getRoot(root)
    if (top === null) throw new GitNotFoundError()
    const revision = typeof changedSince === 'string' ? changedSince : undefined
    const lists = await Promise.all([
      revision === undefined ? [] : committedSince(top, revision),
      listPaths(top, ...DIFF, '--cached'),
      listPaths(top, ...DIFF),
      listPaths(top, ...LIST_NEW),
    ])
    const base =
      revision === undefined ? 'HEAD' : await findCommit(top, 'merge-base', '--end-of-options', revision, 'HEAD')
    return [...new Set(await withSubmodules(top, lists.flat(), base))]
  }

  /** The top folder of the repository that a folder is in, or `null` if it is in none. */
  async getRoot(cwd: string): Promise<string | null> {
    const upwards = await runGit(cwd, 'rev-parse', '--show-cdup').catch(() => undefined)
    return upwards === undefined ? null : resolve(cwd, upwards.trim())
  }
}
