const NUMBERS = new Intl.NumberFormat('en-US')

export function formatCount(count: number): string {
  return NUMBERS.format(count)
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds >= 60_000)
    return `${Math.floor(milliseconds / 60_000)} min ${Math.floor(milliseconds / 1000) % 60} s`
  if (milliseconds >= 1000) return `${Number((milliseconds / 1000).toFixed(2))} s`
  return `${Number(milliseconds.toFixed(milliseconds < 10 ? 1 : 0))} ms`
}

/** A length for a style. */
export function share(part: number, whole: number): string {
  return `${whole > 0 ? (100 * part) / whole : 0}%`
}

export function capitalize(word: string): string {
  return word[0].toUpperCase() + word.slice(1)
}
