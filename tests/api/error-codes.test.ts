import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { repository } from '../support/project.js'

test('the manual lists every error code, and no other', () => {
  const files = readdirSync(`${repository}/src`, { recursive: true }).filter(name => name.endsWith('.ts'))
  const source = files.map(name => readFileSync(`${repository}/src/${name}`, 'utf8')).join('\n')
  const made = [...source.matchAll(/(?:new TuttiError\(|super\(|_CODE =)\s*'([A-Z]+_[A-Z_]+)'/g)].map(
    ([, code]) => code,
  )
  const [section] = readFileSync(`${repository}/docs/api.md`, 'utf8').match(/(?<=\n## Errors\n)[^]*?(?=\n## )/)
  const listed = section.match(/^\| `[^|]*/gm).flatMap(cell => cell.match(/[A-Z]+_[A-Z_]+/g))
  expect(listed.sort()).toEqual([...new Set(made)].sort())
})
