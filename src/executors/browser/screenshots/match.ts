import { existsSync, readFileSync, statSync } from 'node:fs'
import type { Project } from '../../../engine/project.js'
import type { VisualRegressionArtifact } from '../../../model/artifact.js'
import { TuttiError } from '../../../model/error.js'
import type { ScreenshotOutcome, ScreenshotRequest } from '../../../model/page-protocol.js'
import type { SnapshotUpdateState } from '../../../model/snapshot.js'
import { type Compare, createComparison } from '../../../screenshot/compare.js'
import { MOST_PIXELS, Picture } from '../../../screenshot/image.js'
import type { FileAccess } from '../file-access.js'
import { referencePaths } from './paths.js'

const DEFAULT_TIMEOUT = 5000
const HEADINGS = { reference: 'Reference screenshot', actual: 'Actual screenshot', diff: 'Diff image' }

type Attachment = VisualRegressionArtifact['attachments'][number]

type Reference = { kind: 'missing' } | { kind: 'unreadable'; reason: string } | { kind: 'stored'; picture: Picture }

export interface MatchContext {
  project: Project
  update: SnapshotUpdateState
  files: FileAccess
  testPath: string
  capture: () => Promise<Picture>
}

/** A reference with the bytes of the capture is known to be sound, and is not decoded. */
function readReference(path: string, capture: Picture): Reference {
  if (!existsSync(path)) return { kind: 'missing' }
  if (statSync(path).size > MOST_PIXELS * 8)
    return { kind: 'unreadable', reason: `it is larger than any image of ${MOST_PIXELS} pixels` }
  const picture = new Picture(readFileSync(path))
  try {
    picture.equals(capture)
    return { kind: 'stored', picture }
  } catch (error) {
    if (!(error instanceof TuttiError)) throw error
    return { kind: 'unreadable', reason: error.message }
  }
}

/** Captures until two pictures in a row agree. */
async function settle(
  first: Picture,
  { capture }: MatchContext,
  compare: Compare,
  deadline: number,
): Promise<Picture | undefined> {
  for (let previous = first; ;) {
    const next = await capture()
    if (next.equals(previous) || (await compare(previous, next, { createDiff: false })).kind === 'match') return next
    if (performance.now() > deadline) return undefined
    previous = next
  }
}

function failure(summary: string, attachments: Attachment[] = []): ScreenshotOutcome {
  return {
    pass: false,
    message: [summary, ...attachments.map(({ name, path }) => `${HEADINGS[name]}:\n  ${path}`)].join('\n\n'),
    attachments,
  }
}

function chooseComparison({ options }: ScreenshotRequest, { config }: Project): Compare {
  const {
    comparatorName: configured = 'pixelmatch',
    comparatorOptions,
    comparators,
  } = config.browser.expect?.toMatchScreenshot ?? {}
  const { comparatorName = configured } = options
  // The config's options were written for the config's comparator.
  const inherited = comparatorName === configured ? comparatorOptions : undefined
  return createComparison({
    comparatorName,
    comparators,
    comparatorOptions: { ...inherited, ...options.comparatorOptions },
  })
}

/** Compares what a page shows with its reference, and writes the files that follow from that. */
export async function matchScreenshot(request: ScreenshotRequest, context: MatchContext): Promise<ScreenshotOutcome> {
  const { project, files, update } = context
  const defaults = project.config.browser.expect?.toMatchScreenshot ?? {}
  const timeout = request.options.timeout ?? defaults.timeout ?? DEFAULT_TIMEOUT
  const compare = chooseComparison(request, project)
  const paths = referencePaths(project, context.testPath, request)
  const deadline = performance.now() + (timeout || Infinity)
  const store = (name: Attachment['name'], path: string, picture: Picture): Attachment => {
    files.write(path, picture.bytes)
    return { name, path, ...picture.size }
  }

  const first = await context.capture()
  const reference = readReference(files.check(paths.reference), first)
  if (reference.kind === 'unreadable' && update !== 'all') {
    return failure(
      `The reference screenshot ${paths.reference} is not a readable PNG: ${reference.reason}.\n` +
        'Restore the file, or run with --update to replace it.',
    )
  }
  if (reference.kind === 'stored' && (await compare(reference.picture, first, { createDiff: false })).kind === 'match')
    return { pass: true }
  const actual = await settle(first, context, compare, deadline)
  if (!actual) return failure(`Could not capture a stable screenshot within ${timeout}ms.`)

  const verdict =
    reference.kind === 'stored' ? await compare(reference.picture, actual, { createDiff: update !== 'all' }) : undefined
  if (verdict?.kind === 'match') return { pass: true }
  if (update === 'all') {
    files.write(paths.reference, actual.bytes)
    return { pass: true }
  }
  if (reference.kind !== 'stored' || !verdict) {
    if (update === 'none')
      return failure('No existing reference screenshot found.', [store('reference', paths.beside('reference'), actual)])
    return failure(
      'No existing reference screenshot found; a new one was created. Review it before running tests again.',
      [store('reference', paths.reference, actual)],
    )
  }
  return failure(['Screenshot does not match the stored reference.', verdict.message].filter(Boolean).join('\n'), [
    { name: 'reference', path: paths.reference, ...reference.picture.size },
    store('actual', paths.beside('actual'), actual),
    ...(verdict.diff ? [store('diff', paths.beside('diff'), verdict.diff)] : []),
  ])
}
