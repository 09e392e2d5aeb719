import { resolve } from 'pathe'
import type { CliOptions } from '../../api/options.js'
import type { Vitest } from '../../api/vitest.js'
import { plainError } from '../../model/error.js'
import type { DiagnosisOptions } from '../../model/explanation.js'
import { writeFileAtomically } from '../../system/atomic-write.js'
import type { Reservation } from '../../system/reserved-stdout.js'
import { printExplanations } from './print-explanations.js'
import { printReport } from './print-report.js'
import { withProgress } from './progress-line.js'

/** What a command has found, for programs and for people. */
interface Answer {
  json: unknown
  text: string
}

const COMMANDS = {
  async explain(vitest: Vitest, options: DiagnosisOptions): Promise<Answer> {
    const result = await vitest.explain(options)
    return { json: result.explanations, text: printExplanations(result) }
  },
  async doctor(vitest: Vitest, options: DiagnosisOptions): Promise<Answer> {
    const report = await vitest.doctor(options)
    if (report.failedFiles.length > 0) vitest.fail('module', plainError(`${report.failedFiles.join(', ')} failed.`))
    return { json: report, text: printReport(report, vitest.logger.getColumns()) }
  },
}

/** `stdout` is given if JSON is to be printed. */
export async function diagnose(
  vitest: Vitest,
  command: keyof typeof COMMANDS,
  { filters, json: target }: Pick<CliOptions, 'json'> & { filters: string[] },
  stdout: Reservation | undefined,
): Promise<void> {
  const { logger, config } = vitest
  const ask = (onProgress?: DiagnosisOptions['onProgress']): Promise<Answer> =>
    COMMANDS[command](vitest, { filters, onProgress })
  const answering = stdout && !process.stderr.isTTY ? ask() : withProgress(logger, ask)
  const { json, text } = await answering.finally(() => vitest.commands.runs.warn())
  const document = `${JSON.stringify(json, null, 2)}\n`
  if (stdout) return stdout.write(document)
  if (typeof target === 'string') writeFileAtomically(resolve(config.root, target), document)
  logger.log(text)
}
