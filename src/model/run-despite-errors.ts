/** Runs every step, one after another, and gives what they threw. */
export async function runDespiteErrors(steps: Iterable<() => unknown>): Promise<unknown[]> {
  const errors: unknown[] = []
  for (const step of steps) {
    try {
      await step()
    } catch (error) {
      errors.push(error)
    }
  }
  return errors
}
