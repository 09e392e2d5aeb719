import { readFile } from 'node:fs/promises'
import { relative } from 'pathe'
import { attachedFiles } from '../../engine/attachments.js'
import type { CoverageShare, CoverageSource } from '../../engine/remote-coverage.js'
import type { Recording } from '../../model/recording.js'
import type { FileResult } from './protocol.js'

/** Reads the files that a recording attaches, and gives them paths that start from `attachmentsDir`. */
export async function packAttachments(
  recording: Recording,
  attachmentsDir: string,
): Promise<FileResult['attachments']> {
  const contents = new Map<string, Uint8Array>()
  for (const attachment of recording.flatMap(event =>
    event.type === 'artifact' ? attachedFiles(event.artifact) : [],
  )) {
    const content = await readFile(attachment.path)
    attachment.path = relative(attachmentsDir, attachment.path)
    contents.set(attachment.path, content)
  }
  return contents
}

/** Takes the coverage that can travel as shares out of a recording. */
export function packCoverage(whole: Recording, source: CoverageSource): Pick<FileResult, 'recording' | 'coverage'> {
  const coverage: CoverageShare[] = []
  const recording = whole.filter(event => {
    const shares = event.type === 'coverage' ? source.share(event.meta) : undefined
    coverage.push(...(shares ?? []))
    return !shares
  })
  return { recording, coverage }
}
