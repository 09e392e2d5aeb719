import { type Colors, createColors } from 'tinyrainbow'

let palette: Colors | undefined

/** The terminal's colours, which do nothing under `NO_COLOR` or in a pipe. */
export function colors(): Colors {
  return palette ??= createColors()
}
