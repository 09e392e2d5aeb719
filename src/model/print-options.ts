/** How values are printed in snapshots. */
export interface PrintOptions {
  /** Prints what `toJSON` gives, where there is one. */
  callToJSON?: boolean
  /** Escapes the special characters of regular expressions. */
  escapeRegex?: boolean
  /** Escapes quotes and backslashes in strings. */
  escapeString?: boolean
  /** Colours the syntax. */
  highlight?: boolean
  /** Spaces for each level. */
  indent?: number
  /** How many levels are printed. */
  maxDepth?: number
  /** How many items of a collection are printed. */
  maxWidth?: number
  /** About how many characters are printed before values are shortened. */
  maxOutputLength?: number
  /** Prints on one line. */
  min?: boolean
  /** Prints `Object` and `Array` before plain values. */
  printBasicPrototype?: boolean
  /** Prints the names of functions. */
  printFunctionName?: boolean
  /** Prints the shadow roots of elements. */
  printShadowRoot?: boolean
  /** Sorts the keys of objects. With `null`, they keep their order. */
  compareKeys?: ((a: string, b: string) => number) | null | undefined
}

/** How the difference between two values is printed. */
export interface DiffOptions {
  /** The heading of the expected side. */
  aAnnotation?: string
  /** The mark of expected lines. */
  aIndicator?: string
  /** The heading of the received side. */
  bAnnotation?: string
  /** The mark of received lines. */
  bIndicator?: string
  /** The mark of lines that both sides have. */
  commonIndicator?: string
  /** How many equal lines surround a change. */
  contextLines?: number
  /** What stands for an empty first or last line. */
  emptyFirstOrLastLinePlaceholder?: string
  /** Print every equal line. */
  expand?: boolean
  /** Print how many lines differ. */
  includeChangeCounts?: boolean
  /** Leave out the headings. */
  omitAnnotationLines?: boolean
  /** Print Object and Array before plain values. */
  printBasicPrototype?: boolean
  /** How deep values are printed. */
  maxDepth?: number
  /** How many lines of each side are compared; 0 means all. */
  truncateThreshold?: number
  /** What marks a shortened difference. */
  truncateAnnotation?: string
}
