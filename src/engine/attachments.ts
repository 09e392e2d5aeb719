import { createHash } from 'node:crypto'
import { copyFile, mkdir } from 'node:fs/promises'
import { lookup } from 'mrmime'
import { basename, extname, join, resolve } from 'pathe'
import type { Settings } from '../config/resolved-types.js'
import type { TestArtifact, TestAttachment } from '../model/artifact.js'

type AttachedFile = TestAttachment & { path: string }

function isFile(attachment: TestAttachment | undefined): attachment is AttachedFile {
  return !!attachment?.path && !/^https?:\/\//.test(attachment.path)
}

/** The attachments of an artifact that name a file, and not a URL or a body. */
export function attachedFiles(artifact: TestArtifact): AttachedFile[] {
  return [
    artifact.type === 'internal:annotation' ? artifact.annotation.attachment : undefined,
    ...(artifact.attachments ?? []),
  ].filter(isFile)
}

async function store(
  attachment: AttachedFile,
  label: string,
  testId: string,
  { root, attachmentsDir }: Settings,
): Promise<void> {
  const source = resolve(root, attachment.path)
  attachment.contentType ??= lookup(basename(source))
  if (source.startsWith(`${attachmentsDir}/`)) return void (attachment.path = source)
  // Tests may attach the same path with different content.
  const hash = createHash('sha1').update(`${testId}:${source}`).digest('hex')
  attachment.path = join(attachmentsDir, `${label.replace(/[^\w-]+/g, '-').slice(0, 80)}-${hash}${extname(source)}`)
  await mkdir(attachmentsDir, { recursive: true })
  await copyFile(source, attachment.path)
}

/** Copies the files that an artifact names to `attachmentsDir`, and points the artifact at the copies. */
export async function storeAttachments(artifact: TestArtifact, testId: string, config: Settings): Promise<void> {
  const label = artifact.type === 'internal:annotation' ? artifact.annotation.message : artifact.type
  for (const attachment of attachedFiles(artifact)) await store(attachment, label, testId, config)
}
