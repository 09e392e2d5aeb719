// Taken early, since a test may stub the global.
const { process } = globalThis

/** Uses a part of Node that is marked experimental, which is nothing that the user can act on. */
export function withoutWarnings<T>(use: () => T): T {
  const { emitWarning } = process
  process.emitWarning = () => {}
  try {
    return use()
  } finally {
    process.emitWarning = emitWarning
  }
}
