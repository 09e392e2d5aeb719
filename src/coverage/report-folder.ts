import { existsSync, readdirSync, rmSync } from 'node:fs'
import { basename, join, normalize } from 'pathe'
import { TuttiError } from '../model/error.js'
import { writeFileAtomically } from '../system/atomic-write.js'
import { readIfThere } from '../system/read-if-there.js'

const SOURCE = /\.(?:[cm]?[jt]sx?|vue|svelte|astro)$|(?:^|\/)(?:package\.json|\.git)$/
const ISTANBUL_SCRIPTS = new Set(['prettify.js', 'sorter.js', 'block-navigation.js', 'bundle.js'])

/** Lists the scripts that other report formats wrote, so that they are not taken for sources. */
const MANIFEST = '.generated'

function sourcesIn(folder: string): string[] {
  if (!existsSync(folder)) return []
  const generated = readIfThere(join(folder, MANIFEST)).split('\n')
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter(entry => !entry.isDirectory() || entry.name === '.git')
    .map(entry => normalize(join(entry.parentPath, entry.name)))
    .filter(
      path =>
        SOURCE.test(path) && !ISTANBUL_SCRIPTS.has(basename(path)) && !generated.includes(path.slice(folder.length)),
    )
}

/** Empties the folder, unless it holds a project or anything that looks like a source. */
export function cleanReportFolder(folder: string, roots: string[]): void {
  const precious =
    [...roots, normalize(process.cwd())].find(root => `${root}/`.startsWith(`${folder.replace(/\/$/, '')}/`)) ??
    sourcesIn(folder)[0]
  if (precious) {
    throw new TuttiError(
      'TUTTI_UNSAFE_REPORTS_DIRECTORY',
      `The option "coverage.reportsDirectory" names ${folder}, ` +
        `which is emptied before a run but holds ${precious}. Choose a folder for reports alone.`,
    )
  }
  rmSync(folder, { recursive: true, force: true })
}

/** Runs `write`, and notes the scripts that it adds to the folder. */
export function noteGenerated(folder: string, write: () => void): void {
  const before = new Set(sourcesIn(folder))
  write()
  const added = sourcesIn(folder)
    .filter(path => !before.has(path))
    .map(path => `${path.slice(folder.length)}\n`)
  const manifest = join(folder, MANIFEST)
  if (added.length > 0) writeFileAtomically(manifest, readIfThere(manifest) + added.join(''))
}
