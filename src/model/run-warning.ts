/** Something that was asked for and selects nothing. It fails no run. */
export interface RunWarning {
  /** A filter of files, such a filter that is written as a glob, a file of `related`, or the pattern for names. */
  kind: 'filter' | 'glob' | 'related' | 'name'
  /** It, as it was given. */
  subject: string
  /** What was probably meant. */
  nearest?: string | undefined
  /** The whole warning. */
  message: string
}
