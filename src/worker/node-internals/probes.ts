let firstFailure: string | undefined

/**
 * Tries once whether a private member of Node works as expected. After a failure the worker serves only one file, and
 * the pool warns of it.
 */
export function probe(member: string, check: () => boolean): boolean {
  let works: boolean
  try {
    works = check()
  } catch {
    works = false
  }
  if (!works) firstFailure ??= member
  return works
}

/** The first member whose probe has failed. */
export function failedProbe(): string | undefined {
  return firstFailure
}
