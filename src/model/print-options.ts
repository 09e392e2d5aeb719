/** How values are printed in snapshots. */
export interface PrintOptions {
  callToJSON?: boolean
  escapeRegex?: boolean
  escapeString?: boolean
  highlight?: boolean
  indent?: number
  maxDepth?: number
  maxWidth?: number
  maxOutputLength?: number
  min?: boolean
  printBasicPrototype?: boolean
  printFunctionName?: boolean
  printShadowRoot?: boolean
  compareKeys?: ((a: string, b: string) => number) | null | undefined
}

/** How the difference between two values is printed. */
export interface DiffOptions {
  aAnnotation?: string
  aIndicator?: string
  bAnnotation?: string
  bIndicator?: string
  commonIndicator?: string
  contextLines?: number
  emptyFirstOrLastLinePlaceholder?: string
  expand?: boolean
  includeChangeCounts?: boolean
  omitAnnotationLines?: boolean
  printBasicPrototype?: boolean
  maxDepth?: number
  truncateThreshold?: number
  truncateAnnotation?: string
}
