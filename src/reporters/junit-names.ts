import { basename, relative } from 'pathe'
import { namesOf } from '../api/printing/layout.js'
import type { File, Task } from '../model/task.js'

/** What a `suiteNameTemplate` can use. */
export interface SuiteNameTemplateVariables {
  /** The file's path, relative to the root. */
  filename: string
  /** Its absolute path. */
  filepath: string
  /** Its name without the folder. */
  basename: string
  /** The name of its project. */
  displayName: string
  /** The name of its first suite or, without one, its `basename`. */
  title: string
}

/** What a `classnameTemplate` and a `titleTemplate` can use. */
export interface ClassnameTemplateVariables extends SuiteNameTemplateVariables {
  /** The test's own name. */
  title: string
  /** The names of its suites, joined by `ancestorSeparator`. */
  classname: string
  /** The name of its outermost suite, or an empty string. */
  suitename: string
}

/** Text with `{variable}` in it, or a function of the variables. */
export type Template<Variables> = string | ((variables: Variables) => string)

export function suiteVariables(file: File, root: string): SuiteNameTemplateVariables {
  const { filepath, projectName = '', tasks } = file
  return {
    filename: relative(root, filepath),
    filepath,
    basename: basename(filepath),
    displayName: projectName,
    title: tasks.find(task => task.type === 'suite')?.name ?? basename(filepath),
  }
}

export function caseVariables(
  task: Task,
  ofFile: SuiteNameTemplateVariables,
  separator: string,
): ClassnameTemplateVariables {
  const suites = namesOf(task).slice(0, -1)
  return { ...ofFile, classname: suites.join(separator), title: task.name, suitename: suites[0] ?? '' }
}

/** What is filled in is not read again, so a name may hold braces. */
export function fill<Variables extends object>(template: Template<Variables>, variables: Variables): string {
  if (typeof template === 'function') return template(variables)
  return template.replace(/\{(\w+)\}/g, (written, name: string) =>
    Object.hasOwn(variables, name) ? String(variables[name as keyof Variables]) : written,
  )
}
