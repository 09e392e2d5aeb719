/** One error of the type checker. */
export interface TypeCheckErrorInfo {
  /** The file's absolute path. */
  filePath: string
  /** TypeScript's number for the error, such as 2322. */
  errCode: number
  /** What is wrong, on one line or several. */
  errMsg: string
  /** The line, from 1. */
  line: number
  /** The column, from 1. */
  column: number
}

/** The checker's errors, by the path of their file. */
export type TypeCheckRawErrorsMap = Map<string, TypeCheckErrorInfo[]>

/** The number of an error's line, and those of its neighbours. */
export interface TypeCheckCollectLineNumbers {
  /** The error's line. */
  target: number
  /** The line after it. */
  next: number
  /** The line before it, if there is one. */
  prev?: number
}

/** The text of an error's line and of its neighbours. */
export type TypeCheckCollectLines = { [Key in keyof TypeCheckCollectLineNumbers]: string }

/** A project, and a path in it. */
export interface TypeCheckRootAndTarget {
  /** The project's root. */
  root: string
  /** The absolute path of a file or folder. */
  targetAbsPath: string
}

/** What a tool that browses the checker's errors keeps. */
export type TypeCheckContext = TypeCheckRootAndTarget & {
  rawErrsMap: TypeCheckRawErrorsMap
  openedDirs: Set<string>
  lastActivePath?: string
}
