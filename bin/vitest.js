#!/usr/bin/env node
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'

/** The command of what this project has installed as `vitest`, which under the alias is Tutti. */
function realVitest() {
  for (const base of [join(process.cwd(), 'package.json'), import.meta.url]) {
    try {
      const require = createRequire(base)
      const manifest = require.resolve('vitest/package.json')
      const command = require(manifest).bin?.vitest
      return command && pathToFileURL(join(dirname(manifest), command)).href
    } catch {
      // Nothing is installed as `vitest` from there.
    }
  }
}

// Both packages declare this command, and a package manager links only one. `tutti` is always ours.
await import(realVitest() ?? '../dist/cli.js')
