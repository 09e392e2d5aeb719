import { describe, expect, test } from 'vitest'
import { configFile, createProject } from '../support/project.js'
import { openTerminal } from '../support/terminal.js'

const WAITING = /press q to quit\n/
/** Runs until the file `go` exists, or the run is cancelled. */
const held = `import { existsSync } from 'node:fs'
  test('is held', async ({ signal }) => { while (!existsSync('go') && !signal.aborted) await new Promise(done => setTimeout(done, 10)) }, 0)`

describe.runIf(process.platform === 'linux')('in a pseudo-terminal', () => {
  test('keys and prompts choose what runs', async () => {
    const project = createProject({
      'vitest.config.js': configFile({
        projects: ['one', 'two'].map(name => ({ test: { name, include: [`${name}.test.js`] } })),
      }),
      'one.test.js': `test('boils (fast)', () => {}); test('pours', () => {})`,
      'two.test.js': `test('label', () => expect('new').toMatchSnapshot())`,
      '__snapshots__/two.test.js.snap': 'exports[`label 1`] = `"old"`',
    })
    const terminal = openTerminal(project)
    const after = (keys, pattern = WAITING) => {
      terminal.type(keys)
      return terminal.until(pattern)
    }
    expect(await terminal.until(WAITING)).toContain('press u to update snapshot')
    expect(await after('h', /to quit/)).toContain('filter by a filename')
    expect(await after('f')).toMatch(/Tests {2}1 failed \(1\)\n {3}Start/)
    expect(await after('u')).toContain('1 updated')
    await after('p', /Matches: 2/)
    await after('onx\x7F', /Matches: 1\n {3}one\.test\.js/)
    expect(await after('\r')).toMatch(/Filename pattern: on\n[^]*Tests {2}2 passed \(2\)\n {3}Start/)
    await after('t', /Matches: 3/)
    await after('boi', /Matches: 1/)
    expect(await after('\x1B[B\r')).toMatch(/Tests {2}1 passed \| 1 skipped \(2\)\n {3}Start/)
    await after('t', /Matches/)
    await after('(\r', /testNamePattern/)
    expect(await after('a')).toMatch(/Tests {2}3 passed \(3\)\n {3}Start/)
    await after('w', /Matches: 2/)
    expect(await after('two\r')).toMatch(/Tests {2}1 passed \(1\)\n {3}Start/)
    terminal.type('q')
    expect(await terminal.ended).toBeOneOf([0, 1])
  })

  test('a review updates the snapshots that were accepted, and no others', async () => {
    const snapshots = values => ['a', 'b', 'c'].map((name, at) => `exports[\`${name} 1\`] = \`${values[at]}\`;`)
    const project = createProject({
      'a.test.js': `test.each(['a', 'b', 'c'])('%s', () => expect(2).toMatchSnapshot()); test('d', () => expect(1).toBe(2))`,
      '__snapshots__/a.test.js.snap': snapshots([1, 1, 1]).join('\n'),
    })
    const terminal = openTerminal(project)
    const after = (keys, pattern) => {
      terminal.type(keys)
      return terminal.until(pattern)
    }
    await terminal.until(WAITING)
    await after('i', /Snapshot 1 of 3 a\.test\.js > a\n[^]*Received: "2"[^]*to end the review/)
    await after('u', /Snapshot 2 of 3[^]*to end the review/)
    await after('\x1B', /cancelled/)
    await after('i', /Snapshot 1 of 3[^]*to end the review/)
    await after('s', /Snapshot 2 of 3[^]*to end the review/)
    await after('u', /Snapshot 3 of 3[^]*to end the review/)
    await after('q', /1 updated[^]*press q to quit\n/)
    expect(project.read('__snapshots__/a.test.js.snap').match(/^exports.*/gm)).toEqual(snapshots([1, 2, 1]))
  })

  test('the first Ctrl+C cancels the run, and the next one ends the process', async () => {
    const terminal = openTerminal(createProject({ 'a.test.js': held }))
    await terminal.until(/└ is held/)
    terminal.type('\x03')
    expect(await terminal.until(WAITING)).toContain('Cancelling test run')
    terminal.type('\x03')
    expect(await terminal.ended).toBe(130)
  })

  test('the live summary fits a narrow window, has no colours under NO_COLOR, and is erased at the end', async () => {
    const project = createProject({ [`${'long-'.repeat(12)}.test.js`]: held })
    const terminal = openTerminal(project, '--run', { columns: 40, env: { NO_COLOR: '1' } })
    const live = (await terminal.until(/└ is held[^]*Progress {2}[█░]+ \d+%/))
      .split('\n')
      .filter(line => /❯|Progress/.test(line))
    expect(Math.max(...live.map(line => line.length))).toBeLessThan(40)
    project.write('go', '')
    expect(await terminal.ended).toBe(0)
    expect(terminal.raw().split('\x1B[J').at(-1)).toMatch(/^(?![^]*Progress)[^]*1 passed/)
    // oxlint-disable-next-line no-control-regex -- it looks for colour codes
    expect(terminal.raw()).not.toMatch(/\x1B\[\d+m/)
  })
})
