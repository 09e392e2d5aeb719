import { execFileSync } from 'node:child_process'
import { expect } from 'vitest'
import { createProject } from '../../support/project.js'
import { redisTest } from '../../support/redis.js'

redisTest('an agent whose submodule is at another commit is refused, until it catches up', async redis => {
  const settings = ['-c', 'user.name=a', '-c', 'user.email=a@example.com', '-c', 'protocol.file.allow=always']
  const git = (project, ...args) =>
    execFileSync('git', [...settings, ...args], { cwd: project.root, env: { PATH: process.env.PATH }, stdio: 'pipe' })
  function commit(project) {
    for (const args of [['init'], ['add', '.'], ['commit', '-m', 'change']]) git(project, ...args)
  }
  function catchUp(project) {
    git(project, 'submodule', 'update', '--remote')
    commit(project)
  }
  const library = createProject({ 'rate.js': 'export default 1' })
  commit(library)
  const [here, there] = [1, 2].map(() => {
    const project = createProject({
      '.gitignore': 'node_modules',
      'a.test.js': `import rate from './vendored/rate.js'; test('rate ' + rate, () => {})`,
    })
    commit(project)
    git(project, 'submodule', 'add', library.root, 'vendored')
    commit(project)
    return project
  })
  library.write('rate.js', 'export default 2')
  commit(library)
  catchUp(here)

  await redis.agent(there)
  expect(await redis.run(here, ['--queueTimeout=3000'])).toMatchObject({
    code: 1,
    output: expect.stringContaining('vendored'),
  })
  catchUp(there)
  expect((await redis.run(here)).states).toEqual({ 'rate 2': 'passed' })
})
