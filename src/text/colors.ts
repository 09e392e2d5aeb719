import { type Colors, createColors, getDefaultColors } from 'tinyrainbow'

let palette: Colors | undefined

function isWatched(): boolean {
  if (typeof process === 'undefined' || !process.stdout) return true
  const { FORCE_COLOR, FORCE_TTY, CI } = process.env
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false'
  // A worker writes to a pipe, and learns from FORCE_TTY that the host has a terminal. CI logs show colours too.
  return Boolean(process.stdout.isTTY || FORCE_TTY === 'true' || CI)
}

/** The terminal's colours, which do nothing under `NO_COLOR` or in a pipe. */
export function colors(): Colors {
  return (palette ??= isWatched() ? createColors() : getDefaultColors())
}

/** A page cannot see the terminal, and is told. */
export function useColors(enabled: boolean): void {
  palette = enabled ? createColors({ force: true }) : getDefaultColors()
}

/** Takes the colours out of all that this process prints through Tutti. */
export function disableDefaultColors(): void {
  useColors(false)
}
