import type { Writable } from 'node:stream'

const MOST_WAITING = 256 * 1024 * 1024

const behind = new WeakSet<Writable>()

/** Writes a test's output, unless so much is waiting for the stream's reader that the host would run out of memory. */
export function writeUnlessBehind(stream: Writable, text: string, mostWaiting: number = MOST_WAITING): void {
  if (!(stream.writableLength > mostWaiting)) {
    behind.delete(stream)
    stream.write(text)
  } else if (!behind.has(stream)) {
    behind.add(stream)
    stream.write('[Console output is dropped from here, until the reader of this stream catches up.]\n')
  }
}
