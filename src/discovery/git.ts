import { resolve } from 'pathe'
import type { VCSProvider } from '../config/option-types.js'
import { TuttiError } from '../model/error.js'
import { runGit } from '../system/git.js'
import { GitNotFoundError } from './errors.js'

async function changedSinceRevision(top: string, revision: string): Promise<string> {
  try {
    return await runGit(top, 'diff', '--name-only', '-z', '--end-of-options', `${revision}...HEAD`, '--')
  } catch (error) {
    const reason = (error as { stderr?: string }).stderr?.split('\n')[0]
    throw new TuttiError('TUTTI_UNKNOWN_REVISION', `Git cannot tell what changed since "${revision}". ${reason}`)
  }
}

/** Staged, unstaged and untracked files, and those that were committed since a revision. */
export const git: VCSProvider = {
  async findChangedFiles({ root, changedSince }) {
    const upwards = await runGit(root, 'rev-parse', '--show-cdup').catch(() => Promise.reject(new GitNotFoundError()))
    const top = resolve(root, upwards.trim())
    const lists = await Promise.all([
      typeof changedSince === 'string' ? changedSinceRevision(top, changedSince) : '',
      runGit(top, 'diff', '--cached', '--name-only', '-z'),
      runGit(top, 'ls-files', '--other', '--modified', '--exclude-standard', '-z'),
    ])
    return [
      ...new Set(
        lists
          .flatMap(list => list.split('\0'))
          .filter(Boolean)
          .map(path => resolve(top, path)),
      ),
    ]
  },
}
