import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'pathe'
import type { ScreenshotPathRule } from '../../../config/browser-types.js'
import type { Project } from '../../../engine/project.js'
import { TuttiError } from '../../../model/error.js'
import type { ScreenshotRequest } from '../../../model/page-protocol.js'

const DEFAULT_FOLDER = '__screenshots__'

type PathData = Parameters<ScreenshotPathRule>[0]

export interface ReferencePaths {
  reference: string
  /** Where a picture for review goes. */
  beside: (kind: 'reference' | 'actual' | 'diff') => string
}

function plainName(text: string): string {
  return text
    .replace(/\s+/g, '-')
    .replace(/[^\w-]+/g, '')
    .replace(/-{2,}/g, '-')
}

/** A name may have folders, and cannot climb out of them. */
export function sanitizeName(name: string): string {
  return name.split(/[/\\]/).map(plainName).filter(Boolean).join('/')
}

function fileName({ arg, browserName, platform, ext }: PathData): string {
  return `${arg}-${browserName}-${platform}${ext}`
}

function defaultReferencePath(data: PathData): string {
  const within = (folder: string): string =>
    join(data.root, data.testFileDirectory, folder, data.testFileName, fileName(data))
  // With `screenshotDirectory`, Vitest puts that folder's whole absolute path beside the test file.
  const vitestPath = within(resolve(data.root, data.screenshotDirectory))
  return existsSync(vitestPath) ? vitestPath : within(data.screenshotDirectory)
}

function defaultDiffPath(data: PathData): string {
  return resolve(data.root, data.attachmentsDir, data.testFileDirectory, data.testFileName, fileName(data))
}

export function referencePaths(
  project: Project,
  testPath: string,
  { name, testName }: ScreenshotRequest,
): ReferencePaths {
  const { root, attachmentsDir, browser, dialect } = project.config
  const shared = dialect.screenshotDirectoryHoldsReferences ? browser.screenshotDirectory : undefined
  const {
    resolveScreenshotPath = defaultReferencePath,
    resolveDiffPath = defaultDiffPath,
    screenshotDirectory = shared,
  } = browser.expect?.toMatchScreenshot ?? {}
  const data: PathData = {
    arg: sanitizeName(name.replace(/\.png$/, '')),
    ext: '.png',
    root,
    platform: process.platform,
    browserName: browser.name,
    testName: plainName(testName),
    testFileName: basename(testPath),
    testFileDirectory: relative(root, dirname(testPath)),
    screenshotDirectory: relative(root, resolve(root, screenshotDirectory ?? DEFAULT_FOLDER)),
    attachmentsDir: relative(root, attachmentsDir),
    project,
  }
  if (!data.arg)
    throw new TuttiError(
      'TUTTI_INVALID_ARGUMENT',
      `The screenshot name "${name}" has no letter from a to z and no digit, so no file can be named after it.`,
    )
  return {
    reference: resolve(root, resolveScreenshotPath(data)),
    beside: kind => resolve(root, resolveDiffPath({ ...data, arg: `${data.arg}-${kind}` })),
  }
}

/** Where `page.screenshot()` and a failing test put a picture. */
export function screenshotPath({ config: { root, browser } }: Project, testPath: string, name: string): string {
  const folder = browser.screenshotDirectory
    ? resolve(root, browser.screenshotDirectory, relative(root, dirname(testPath)))
    : join(dirname(testPath), DEFAULT_FOLDER)
  return join(folder, basename(testPath), basename(name))
}

/** Two tests may come to the same name, so each attempt also gets a copy of its own. */
export function failureScreenshotPaths(
  { config: { attachmentsDir } }: Project,
  testPath: string,
  name: string,
  attemptId: string,
): { path: string; originalPath: string } {
  return {
    path: join(attachmentsDir, `${createHash('sha1').update(attemptId).digest('hex')}.png`),
    originalPath: join(attachmentsDir, 'failure-screenshots', basename(testPath), basename(name)),
  }
}
