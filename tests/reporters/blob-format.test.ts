import { expect, test } from 'vitest'
import { printBlob, readBlobs } from '../../src/api/blob-format.js'
import { createProject } from '../support/project.js'

const empty = { recordings: [], notRun: [], errors: [], leaks: [], snapshots: {}, executionTime: 1 }
const sound = printBlob(empty, { index: 1, count: 1 })

test.for([
  ['cut short', sound.slice(0, -9), 'b.json is damaged'],
  [
    'altered',
    sound.replace('executionTime', 'executionTame'),
    'b.json is damaged: its content does not match its checksum',
  ],
  ['foreign', '[["1"],"4.1.0"]', 'b.json is not a blob report of Tutti'],
  ['from a later release', sound.replace('"version":2', '"version":3'), 'b.json has version 3 of the blob format'],
  ['one of three shards', printBlob(empty, { index: 2, count: 3 }), 'lacks the blob report of shard 1/3, 3/3'],
])('a blob that is %s is refused', async ([, content, message]) => {
  await expect(
    readBlobs(createProject({ 'blobs/a.json': sound, 'blobs/b.json': content }).path('blobs')),
  ).rejects.toThrow(message)
})

test('shards merge into the result of one run', async () => {
  const project = createProject({
    'a.test.js': `test('a', () => expect(1).toMatchSnapshot())`,
    'b.test.js': `test('b', () => { console.log('said'); throw new Error('no') })`,
  })
  for (const shard of ['1/2', '2/2']) await project.run([`--shard=${shard}`, '--reporter=blob'])
  const merged = await project.run(['--merge-reports'])
  expect([merged.code, merged.states, merged.report.snapshot.added]).toEqual([1, { a: 'passed', b: 'failed' }, 1])
  expect(merged.output).toContain('b.test.js > b\nsaid')
})
