let holders = 0
let original: typeof process.stdout.write

/** A stream's output that only its holder writes to. */
export interface Reservation {
  /** Writes to it. */
  write: (text: string) => void
  /** Gives it back. */
  release: () => void
}

/** Leads whatever else this process writes to standard output to standard error, until every holder has released it. */
export function reserveStdout(): Reservation {
  const { stdout, stderr } = process
  if (holders++ === 0) {
    original = stdout.write
    stdout.write = stderr.write.bind(stderr)
  }
  return {
    write: text => void original.call(stdout, text),
    release() {
      if (--holders === 0) stdout.write = original
    },
  }
}
