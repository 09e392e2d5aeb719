import { createRequire } from 'node:module'
import type { CoverageMap } from 'istanbul-lib-coverage'
import libReport from 'istanbul-lib-report'
import reports from 'istanbul-reports'
import { join } from 'pathe'
import type { CoverageReporterWithOptions, ResolvedCoverageOptions } from '../config/coverage-types.js'
import { invalidOption } from '../config/values.js'
import type { Output } from '../engine/project.js'
import { noteGenerated } from './report-folder.js'

const BUILT_IN = [
  'clover',
  'cobertura',
  'html',
  'html-spa',
  'json',
  'json-summary',
  'lcov',
  'lcovonly',
  'none',
  'teamcity',
  'text',
  'text-lcov',
  'text-summary',
]
const IN_TERMINAL = ['text', 'text-summary', 'text-lcov', 'teamcity']

function locateFormat(name: string, root: string): string {
  try {
    return BUILT_IN.includes(name) ? name : createRequire(join(root, 'package.json')).resolve(name)
  } catch {
    throw invalidOption(
      `The coverage reporter "${name}" is not one of ${BUILT_IN.join(', ')}, and no module has that path or name.`,
    )
  }
}

/** Istanbul would print to the process's own output. */
function printThrough(context: libReport.Context, output: NodeJS.WritableStream): void {
  const { writer } = context
  const writeFile = writer.writeFile.bind(writer)
  writer.writeFile = file => {
    const content = writeFile(file)
    return file === null || file === '-'
      ? Object.assign(content, { write: (text: string) => void output.write(text) })
      : content
  }
}

/** Writes each report format. */
export function writeReports(
  root: string,
  logger: Output,
  coverageMap: CoverageMap,
  options: ResolvedCoverageOptions,
  provider: string,
): void {
  const { reportsDirectory: dir, watermarks, skipFull } = options
  const formats = options.reporter.map(([name, own]): CoverageReporterWithOptions => [locateFormat(name, root), own])
  const shared = { skipFull, projectRoot: root }
  const context = libReport.createContext({ dir, coverageMap, watermarks })
  printThrough(context, logger.outputStream)
  if (formats.some(([name, { file }]) => IN_TERMINAL.includes(name) && !file))
    logger.log(` % Coverage report from ${provider}`)
  noteGenerated(dir, () => {
    for (const [name, own] of formats) reports.create(name as 'text', { ...shared, ...own }).execute(context)
  })
}
