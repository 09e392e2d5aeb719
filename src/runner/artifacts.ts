import type { TestAnnotation, TestArtifact, TestArtifactLocation, TestAttachment } from '../model/artifact.js'
import type { Test } from '../model/task.js'
import { locateCall } from './collect/location.js'
import { plainCopy } from './plain-copy.js'
import { currentRun } from './state.js'

function toBase64(bytes: Uint8Array): string {
  const CHUNK = 0x8000
  let text = ''
  for (let start = 0; start < bytes.length; start += CHUNK)
    text += String.fromCharCode(...bytes.subarray(start, start + CHUNK))
  return btoa(text)
}

function checkAttachment<T extends TestAttachment>(attachment: T): T {
  const { body, path } = attachment
  if (body == null && !path)
    throw new TypeError('Test attachment requires "body" or "path" to be set. Both are missing.')
  if (body != null && path)
    throw new TypeError('Test attachment requires only one of "body" or "path" to be set. Both are specified.')
  if (body == null) return attachment
  return typeof body === 'string'
    ? { ...attachment, bodyEncoding: attachment.bodyEncoding ?? 'base64' }
    : { ...attachment, body: toBase64(body), bodyEncoding: 'base64' }
}

function locate(test: Test): { location?: TestArtifactLocation } {
  const position = locateCall(test.file.filepath)
  return position ? { location: { file: test.file.filepath, ...position } } : {}
}

async function store<Artifact extends TestArtifact>(test: Test, artifact: Artifact): Promise<Artifact> {
  const { runner, host } = currentRun()
  const seen = (await runner.onTestArtifactRecord?.(test, artifact)) ?? artifact
  return (await host.recordArtifact(test.id, plainCopy(seen))) as Artifact
}

/** Makes the test wait for a record that its body did not await. */
function holdTest<T>(test: Test, promise: Promise<T>): Promise<T> {
  ;(test.promises ??= []).push(promise)
  // The runner reports the failure when it takes the promise from the list.
  promise.catch(() => {})
  return promise
}

/** Hands something that a test produced to the reporters, and resolves to it as it was stored. */
export async function recordArtifact<Artifact extends TestArtifact>(test: Test, artifact: Artifact): Promise<Artifact> {
  const attachments = artifact.attachments && { attachments: artifact.attachments.map(checkAttachment) }
  const stored = await holdTest(test, store(test, { ...locate(test), ...artifact, ...attachments }))
  if (stored.type !== 'internal:annotation') test.artifacts.push(stored)
  return stored
}

export function annotate(
  test: Test,
  message: string,
  type: string,
  attachment: TestAttachment | undefined,
): Promise<TestAnnotation> {
  const state = test.result?.state
  if (state && state !== 'run' && !currentRun().active.includes(test)) {
    throw new Error(
      'Cannot annotate tests outside of the test run. ' +
        `The test "${test.name}" finished running with the "${state}" state already.`,
    )
  }
  const place = locate(test)
  const given: TestAnnotation = {
    message,
    type,
    ...(attachment && { attachment: checkAttachment(attachment) }),
    ...place,
  }
  const record = async (): Promise<TestAnnotation> => {
    const seen = (await currentRun().runner.onTestAnnotate?.(test, given)) ?? given
    const { annotation } = await store(test, { type: 'internal:annotation' as const, annotation: seen, ...place })
    test.annotations.push(annotation)
    return annotation
  }
  return holdTest(test, record())
}
