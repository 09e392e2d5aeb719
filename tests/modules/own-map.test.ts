import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { readOwnMap } from '../../src/modules/own-map.js'
import { createProject } from '../support/project.js'

const map = { version: 3, sources: ['../src/größe 100%.ts'], names: [], mappings: 'AAGA' }
const json = (changes = {}) => JSON.stringify({ ...map, ...changes })
const base64 = changes => `data:application/json;charset=utf-8;base64,${Buffer.from(json(changes)).toString('base64')}`
const sections = JSON.stringify({ version: 3, sections: [{ offset: { line: 0, column: 0 }, map }] })

async function mapOf(comment) {
  const project = createProject({
    'out/a.js.map': json(),
    'out/with space.map': `\uFEFF${json()}`,
    'out/guarded.map': `)]}'\n${json()}`,
    'out/sections.map': sections,
    'out/damaged.map': '{',
  })
  const urlOf = path => pathToFileURL(project.path(path)).href
  const found = await readOwnMap(`run()${comment(urlOf)}`, project.path('out/a.js'))
  return { found: found.map, expected: { ...map, sources: [project.path('src/größe 100%.ts')] } }
}

test.each(
  Object.entries({
    'a line comment': () => `\n//# sourceMappingURL=${base64()}\n`,
    'a block comment': () => `\n/*# sourceMappingURL=${base64()} */`,
    'the old marker, after code and before CRLF': () => ` //@ sourceMappingURL=${base64()}\r\n`,
    'a debugId and a footer after it': () => `\n//# sourceMappingURL=${base64()}\n//# debugId=1\nfooter()`,
    'the last of two': () => `\n//# sourceMappingURL=damaged.map\n//# sourceMappingURL=a.js.map`,
    'percent-encoding': () => `\n//# sourceMappingURL=data:application/json,${encodeURIComponent(json())}`,
    'a file with a query': () => '\n//# sourceMappingURL=a.js.map?v=1',
    'a file with a space and a BOM': () => '\n//# sourceMappingURL=with%20space.map',
    'a file URL': urlOf => `\n//# sourceMappingURL=${urlOf('out/a.js.map')}`,
    'a guard against running it': () => '\n//# sourceMappingURL=guarded.map',
    'sections': () => '\n//# sourceMappingURL=sections.map',
    'a source root': () => `\n//# sourceMappingURL=${base64({ sourceRoot: '../src', sources: ['größe 100%.ts'] })}`,
    'a source that is a URL': urlOf => `\n//# sourceMappingURL=${base64({ sources: [urlOf('src/größe 100%.ts')] })}`,
  }),
)('a map is read from %s', async (_, comment) => {
  const { found, expected } = await mapOf(comment)
  expect(found).toEqual(expected)
})

test.each(
  Object.entries({
    'a template': () => `\nconst footer = \`\n//# sourceMappingURL=a.js.map\n\``,
    'a missing file': () => '\n//# sourceMappingURL=missing.map',
    'a damaged file': () => '\n//# sourceMappingURL=damaged.map',
    'another host': () => '\n//# sourceMappingURL=https://cdn.invalid/a.js.map',
  }),
)('there is none in %s', async (_, comment) => {
  expect((await mapOf(comment)).found).toBeUndefined()
})
