import { createHash } from 'node:crypto'
import { copyFile, mkdir } from 'node:fs/promises'
import { lookup } from 'mrmime'
import { basename, extname, join, resolve } from 'pathe'
import type { TestArtifact, TestAttachment } from '../../model/artifact.js'
import type { ResolvedConfig } from '../config/types.js'

async function store(attachment: TestAttachment, label: string, testId: string, { root, attachmentsDir }: ResolvedConfig): Promise<void> {
  if (!attachment.path || /^https?:\/\//.test(attachment.path)) return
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
export async function storeAttachments(artifact: TestArtifact, testId: string, config: ResolvedConfig): Promise<void> {
  if (artifact.type === 'internal:annotation') {
    const { attachment, message } = artifact.annotation
    if (attachment) await store(attachment, message, testId, config)
  }
  for (const attachment of artifact.attachments ?? []) await store(attachment, artifact.type, testId, config)
}
