import type { SerializedConfig } from './serialized-config.js'
import type { TestSpecificationOptions } from './specification.js'
import type { File, Task } from './task.js'

/** A line and a column, both from 1. */
export interface Place {
  line: number
  column: number
}

/** The first and last character of the call that declares a task. */
export interface Extent {
  start: Place
  end: Place
}

/** A file's tasks, and where each stands in its text. */
export interface ParsedFile {
  file: File
  extents: Map<Task, Extent>
}

/** What selects among the tasks of a file that is parsed. */
export interface ParseTerms {
  config: SerializedConfig
  filters: TestSpecificationOptions
}
