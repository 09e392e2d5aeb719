import { existsSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { dirname, join, normalize } from 'pathe'

const here = dirname(normalize(fileURLToPath(import.meta.url)))

/** The folder of Tutti's built files. Its own tests import the sources, which lie beside that folder. */
export const distDir: string = existsSync(join(here, 'package-paths.ts')) ? join(here, '../../dist') : here

/** The folder of the package. */
export const rootDir: string = dirname(distDir)
