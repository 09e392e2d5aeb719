/** What `toHaveTextContent` takes. */
export type WholeText = string | number
