import { existsSync, readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { join } from 'pathe'
import { findPackage } from '../system/find-package.js'

export type Vite = typeof import('vite')

const OLDEST_MAJOR = 6

/** The project's own Vite, which its plugins were chosen for, or else Tutti's. */
export async function loadVite(root: string): Promise<Vite> {
  const folder = findPackage('vite', root)
  const entry = folder && join(folder, 'dist/node/index.js')
  if (!entry || !existsSync(entry)) return import('vite')
  const { version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { version: string }
  return Number.parseInt(version) >= OLDEST_MAJOR ? import(pathToFileURL(entry).href) : import('vite')
}
