import { readFileSync } from 'node:fs'

const PACKAGE = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)(?=\/|$)/

/** The installed package that a file lies in. */
export function packageOf(file: string): { name: string; folder: string } | undefined {
  const [folder, name] = PACKAGE.exec(file) ?? []
  return folder ? { name, folder } : undefined
}

export function majorVersionIn(folder: string): number {
  const { version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8').replace(/^\uFEFF/, ''))
  return Number.parseInt(version)
}
