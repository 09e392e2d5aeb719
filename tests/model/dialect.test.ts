import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { dialects } from '../../src/model/dialect/dialect.js'
import { repository } from '../support/project.js'

const folder = `${repository}/src/model/dialect`
const sentence = comment => comment.replace(/\s*\n\s*\*?\s*/g, ' ').trim()

/** Each interface of behaviours, with the comment of each member. */
function documentedAreas() {
  const texts = readdirSync(folder).map(name => readFileSync(`${folder}/${name}`, 'utf8'))
  return texts.flatMap(text => {
    const [, title, body] =
      /\/\*\*((?:(?!\*\/)[^])*)\*\/\nexport interface \w+Behaviours \{([^]*?)\n\}/.exec(text) ?? []
    if (!body) return []
    const members = [...body.matchAll(/\/\*\*([^]*?)\*\/\n {2}(\w+):/g)]
    return { title: sentence(title), behaviours: members.map(([, comment, name]) => [name, sentence(comment)]) }
  })
}

test('the dialects differ in every behaviour, and the manual lists each', async () => {
  const areas = documentedAreas()
  const names = areas.flatMap(({ behaviours }) => behaviours.map(([name]) => name))
  expect([...names, 'name'].sort()).toEqual(Object.keys(dialects[4]).sort())
  const shown = value => (typeof value === 'boolean' ? (value ? 'yes' : 'no') : `\`${JSON.stringify(value)}\``)
  expect(names.filter(name => shown(dialects[4][name]) === shown(dialects[5][name]))).toEqual([])

  const row = ([name, meaning]) => [
    `\`${name}\``,
    meaning.replace(/\.$/, ''),
    shown(dialects[4][name]),
    shown(dialects[5][name]),
  ]
  const tables = areas.map(({ title, behaviours }) =>
    [
      `\n### ${title.replace(/\.$/, '')}\n`,
      '| Behaviour | Meaning | 4.1 | 5.1 |',
      '|---|---|---|---|',
      ...behaviours.map(
        one =>
          `| ${row(one)
            .map(cell => cell.replaceAll('|', '\\|'))
            .join(' | ')} |`,
      ),
    ].join('\n'),
  )
  const path = `${repository}/docs/dialects.md`
  const [prose] = readFileSync(path, 'utf8').match(/^[^]*?-->\n/)
  await expect(`${prose}${tables.join('\n')}\n`).toMatchFileSnapshot(path)
})
