/** The bounds on printing. docs/limits.md explains each. */
export const LIMITS = {
  printedValues: 250_000,
  printedCharacters: 10_000_000,
  printedItems: 100_000,
  /** Values that a one-line message looks at before it falls back to a summary. */
  inspectedValues: 10_000,
  inspectedDepth: 100,
  diffSteps: 20_000_000,
  diffLines: 2000,
  diffLineLength: 50_000,
  errorValues: 10_000,
  errorDepth: 32,
  errorText: 2_000_000,
  stackFrames: 1000,
  stackLineLength: 4096,
} as const
