/** Texts that take the place of files in one run, by the files' absolute paths. */
export type Unsaved = Readonly<Record<string, string>>
