import * as fs from 'node:fs'
import { relative } from 'pathe'
import { expect, test } from 'vitest'
import { TypeReads } from '../../../src/modules/plugin-cache/vue-types.js'
import { createProject } from '../../support/project.js'

test('each component rests on the types behind its types, though the compiler keeps what it has parsed', () => {
  const project = createProject({
    'props.ts': 'nearer.ts base.ts',
    'base.ts': 'node_modules/lib/index.d.ts',
    'node_modules/lib/index.d.ts': 'node_modules/lib/inner.d.ts',
    'node_modules/lib/inner.d.ts': '',
  })
  // Like Vue's compiler, it follows the imports of a file only when it parses it.
  const parsed = new Set()
  const compiler = { invalidateTypeCache: path => parsed.delete(path) }
  const real = { fileExists: fs.existsSync, readFile: path => fs.readFileSync(path, 'utf8') }
  const compile = () => {
    const reads = new TypeReads(compiler, real)
    const follow = path => {
      if (!reads.files.fileExists(path) || parsed.has(path)) return
      parsed.add(path)
      for (const name of reads.files.readFile(path).match(/\S+/g) ?? []) follow(project.path(name))
    }
    follow(project.path('props.ts'))
    return reads.inputs.map(({ path }) => relative(project.root, path).replaceAll('\\', '/')).sort()
  }
  const own = ['base.ts', 'nearer.ts', 'node_modules/lib/index.d.ts']
  expect([compile(), compile()]).toEqual(Array(2).fill([...own, 'node_modules/lib/inner.d.ts', 'props.ts']))
  project.write('node_modules/lib/index.d.ts', 'node_modules/lib/other.d.ts')
  expect(compile()).toEqual([...own, 'node_modules/lib/other.d.ts', 'props.ts'])
})
