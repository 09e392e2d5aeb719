import { hostname } from 'node:os'
import type { Reporter } from '../api/extensions/reporter.js'
import { formatError } from '../api/printing/error.js'
import { namesOf } from '../api/printing/layout.js'
import type { TestModule } from '../api/reported-tasks.js'
import type { Vitest } from '../api/vitest.js'
import type { SerializedError } from '../model/error.js'
import { isFile, isFlaky, walkTasks } from '../model/task-tree.js'
import type { Task } from '../model/task.js'
import {
  caseVariables,
  type ClassnameTemplateVariables,
  fill,
  type SuiteNameTemplateVariables,
  suiteVariables,
  type Template,
} from './junit-names.js'
import { chooseOutputFile, deliverReport } from './output-file.js'
import { errorsBesideTasks } from './run-failures.js'
import { outcomeOf } from './terminal/totals.js'
import { printXml, type XmlElement } from './xml.js'

/** Options of the junit reporter. */
export interface JUnitOptions {
  /** Where the report goes, in place of the `outputFile` option. */
  outputFile?: string
  /** Prints the report if it has no `outputFile`. That is the default in dialect 4. */
  stdout?: boolean
  /** The name of the outermost element. The default is `vitest tests`. */
  suiteName?: string
  /** The `name` of each file's suite. The default is `{filename}`. */
  suiteNameTemplate?: Template<SuiteNameTemplateVariables>
  /** Each case's `classname`. The default is `{filename}`. */
  classnameTemplate?: Template<ClassnameTemplateVariables>
  /** Each case's `name`. The default is the names of its suites and its own. */
  titleTemplate?: Template<ClassnameTemplateVariables>
  /** What joins the names of suites. The default is ` > `. */
  ancestorSeparator?: string
  /** Whether a failure holds its diff and stack trace. It does by default. */
  stackTrace?: boolean
  /** Whether cases hold their console output. They do by default. */
  includeConsoleOutput?: boolean
  /** Whether cases get a `file` attribute. */
  addFileAttribute?: boolean
  /** The name to give for this machine. */
  hostname?: string
}

function seconds(milliseconds = 0): string {
  return (milliseconds / 1000).toFixed(9).replace(/\.?0+$/, '')
}

function countWith(cases: XmlElement[], child: string): number {
  return cases.filter(({ children }) => children?.some(one => typeof one !== 'string' && one.name === child)).length
}

/** Writes the run as JUnit XML: a suite for each file, and a case for each test. */
export class JUnitReporter implements Reporter {
  #vitest!: Vitest

  constructor(private readonly options: JUnitOptions = {}) {}

  /** Keeps the instance. */
  onInit(vitest: Vitest): void {
    this.#vitest = vitest
  }

  /** Writes the report. */
  async onTestRunEnd(
    testModules: ReadonlyArray<TestModule>,
    unhandledErrors: ReadonlyArray<SerializedError> = [],
  ): Promise<void> {
    const errors = errorsBesideTasks(this.#vitest, unhandledErrors)
    const suites = [
      ...testModules.map(module => this.#moduleSuite(module)),
      ...(errors.length > 0 ? [this.#errorSuite(errors)] : []),
    ]
    const sum = (key: string): number => suites.reduce((total, suite) => total + Number(suite.attributes?.[key]), 0)
    const attributes = {
      name: this.options.suiteName || 'vitest tests',
      tests: sum('tests'),
      failures: sum('failures'),
      errors: sum('errors'),
      time: seconds(sum('time') * 1000),
    }
    const body = printXml({ name: 'testsuites', attributes, children: suites })
    const xml = `<?xml version="1.0" encoding="UTF-8" ?>\n${body}\n`
    deliverReport(this.#vitest, 'JUNIT', chooseOutputFile(this.#vitest, 'junit', this.options), xml)
  }

  #suite(name: string, cases: XmlElement[], duration?: number): XmlElement {
    const counts = {
      tests: cases.length,
      failures: countWith(cases, 'failure'),
      errors: countWith(cases, 'error'),
      skipped: countWith(cases, 'skipped'),
    }
    const attributes = {
      name,
      timestamp: new Date().toISOString(),
      hostname: this.options.hostname || hostname(),
      ...counts,
      time: seconds(duration),
    }
    return { name: 'testsuite', attributes, children: cases }
  }

  #moduleSuite({ task: file }: TestModule): XmlElement {
    const tasks = walkTasks(file)
    // A suite or a file has a case of its own only to carry its errors.
    const reported = [
      ...tasks.filter(task => task.type === 'test'),
      ...tasks.filter(task => task.type === 'suite' && task.result?.errors?.length),
    ]
    const variables = suiteVariables(file, this.#vitest.config.root)
    return this.#suite(
      fill(this.options.suiteNameTemplate || '{filename}', variables),
      reported.map(task => this.#case(task, variables)),
      file.result?.duration,
    )
  }

  #errorSuite(errors: ReadonlyArray<SerializedError>): XmlElement {
    const name = this.#vitest.config.dialect.junitErrorSuite
    return this.#suite(
      name,
      errors.map(error => ({
        name: 'testcase',
        attributes: { classname: name, name: `${error.type ?? 'Unhandled Error'}: ${error.message}`, time: 0 },
        children: [this.#problem('error', error)],
      })),
    )
  }

  #case(task: Task, ofFile: SuiteNameTemplateVariables): XmlElement {
    const { classnameTemplate = '{filename}', titleTemplate, ancestorSeparator = ' > ' } = this.options
    const variables = caseVariables(task, ofFile, ancestorSeparator)
    const fullName = isFile(task) ? task.name : namesOf(task).join(ancestorSeparator)
    const outcome = outcomeOf(task)
    const annotations = task.type === 'test' ? (task.annotations ?? []) : []
    const properties = annotations.map(({ type, message }) => ({
      name: 'property',
      attributes: { name: type, value: message },
      children: [],
    }))
    return {
      name: 'testcase',
      attributes: {
        classname: fill(classnameTemplate, variables),
        file: this.options.addFileAttribute ? ofFile.filename : undefined,
        name: titleTemplate ? fill(titleTemplate, variables) : fullName,
        time: seconds(task.result?.duration),
      },
      children: [
        ...(this.options.includeConsoleOutput === false ? [] : this.#output(task)),
        ...(outcome === 'skipped' || outcome === 'todo' || outcome === undefined ? [{ name: 'skipped' }] : []),
        ...(properties.length > 0 ? [{ name: 'properties', children: properties }] : []),
        ...(outcome === 'failed' ? (task.result?.errors ?? []).map(error => this.#problem('failure', error)) : []),
        ...(isFlaky(task) ? (task.result!.errors ?? []).map(error => this.#flakyFailure(error)) : []),
      ],
    }
  }

  /** In the form of Maven Surefire, which CI servers read. */
  #flakyFailure(error: SerializedError): XmlElement {
    const { attributes, children = [] } = this.#problem('failure', error)
    return { name: 'flakyFailure', attributes, children: children.length > 0 ? [{ name: 'stackTrace', children }] : [] }
  }

  #output(task: Task): XmlElement[] {
    return (['out', 'err'] as const)
      .map(stream => ({
        name: `system-${stream}`,
        children: (task.logs ?? []).filter(log => log.type === `std${stream}`).map(log => log.content),
      }))
      .filter(({ children }) => children.length > 0)
  }

  #problem(name: 'failure' | 'error', error: SerializedError): XmlElement {
    const { root, onStackTrace } = this.#vitest.config
    return {
      name,
      attributes: { message: error.message, type: error.name },
      children:
        this.options.stackTrace === false
          ? []
          : [formatError(error, { root, onStackTrace, columns: 80, showCodeFrame: false })],
    }
  }
}
