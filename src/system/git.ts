import { execFile } from 'node:child_process'
import { promisify } from 'node:util'

export async function runGit(cwd: string, ...args: string[]): Promise<string> {
  return (await promisify(execFile)('git', args, { cwd, maxBuffer: Infinity })).stdout
}
