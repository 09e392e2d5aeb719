import { timingSafeEqual } from 'node:crypto'

/** Compares in constant time, so that a client cannot find a token one character after another. */
export function isSameToken(given: string | null | undefined, token: string): boolean {
  const [a, b] = [Buffer.from(given ?? ''), Buffer.from(token)]
  return a.length === b.length && timingSafeEqual(a, b)
}
