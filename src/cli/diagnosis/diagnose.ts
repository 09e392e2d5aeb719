import { resolve } from 'pathe'
import type { CliOptions } from '../../api/options.js'
import type { Vitest } from '../../api/vitest.js'
import type { DiagnosisOptions } from '../../model/explanation.js'
import { writeFileAtomically } from '../../system/atomic-write.js'
import type { Reservation } from '../../system/reserved-stdout.js'
import { printExplanations } from './print-explanations.js'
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
  const { json, text } = await (stdout && !process.stderr.isTTY ? ask() : withProgress(logger, ask))
  const document = `${JSON.stringify(json, null, 2)}\n`
  if (stdout) return stdout.write(document)
  if (typeof target === 'string') writeFileAtomically(resolve(config.root, target), document)
  logger.log(text)
}
