import { stripVTControlCharacters } from 'node:util'
import { isAbsolute, normalize, resolve } from 'pathe'
import type { TypeCheckErrorInfo } from './types.js'

const PLACED = /^(.+?)\((\d+),(\d+)\): error TS(\d+): (.*)$/
/** The codes with which TypeScript rejects its options. */
const OPTION_CODE = /^(?:5|6|18)\d{3}$/

/** What a checker printed, sorted by kind. */
export interface CheckerOutput {
  errors: TypeCheckErrorInfo[]
  /** Errors that keep it from checking: those in a tsconfig file, and those with no place. */
  setupErrors: string[]
  /** The files that it checked, if it was asked to list them. */
  files: Set<string>
}

/** Reads the output of `tsc --pretty false`, whose paths start from `root`. */
export function parseOutput(text: string, root: string): CheckerOutput {
  const output: CheckerOutput = { errors: [], setupErrors: [], files: new Set() }
  // An indented line continues the message above it.
  for (const entry of stripVTControlCharacters(text)
    .replaceAll('\r\n', '\n')
    .split(/\n(?! )/)) {
    const [first, ...rest] = entry.split('\n')
    const [, path, line, column, code, message] = PLACED.exec(first) ?? []
    const isInTsconfig = path?.endsWith('.json') && OPTION_CODE.test(code)
    if (first.startsWith('error TS') || isInTsconfig) output.setupErrors.push(entry)
    else if (path)
      output.errors.push({
        filePath: resolve(root, path),
        errCode: Number(code),
        errMsg: [message, ...rest].join('\n'),
        line: Number(line),
        column: Number(column),
      })
    else if (isAbsolute(first)) output.files.add(normalize(first))
  }
  return output
}
