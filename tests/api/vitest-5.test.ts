import { test } from 'vitest'
import { embed, passingFiles } from '../support/embed.js'

test('an instance needs no mode', () =>
  embed(passingFiles('a', 'b'), async ({ api, expect, paths }) => {
    const options = { watch: false, globals: true, reporters: [{}] }
    const created = await api.createVitest(options, { define: { A: '1' } })
    expect([created.mode, created.getRootProject().serializedConfig.defines]).toEqual(['test', { A: 1 }])
    expect(created.viteConfig).toBe(created.projects[0].viteConfig)
    expect(created.config.resolvedProjects.map(entry => entry.projectConfig)).toEqual([created.config])
    await created.close()
    expect(paths((await api.startVitest(['a.test'], options)).state.getTestModules())).toEqual(['a.test.js'])
    await expect(api.createVitest('tset')).rejects.toThrow('The mode must be')
  }))

test('a logger and a harness work before there is an instance', () =>
  embed({ 'vitest.config.js': 'export default { test: { timeuot: 1 } }' }, async ({ api, expect, load }) => {
    const stderr = new (await load('node:stream')).PassThrough({ encoding: 'utf8' })
    const harness = new api.PluginHarness(new api.Logger(undefined, stderr))
    const { output, nearest } = harness.logger.formatError(new Error('no tea'), { type: 'Kettle' })
    expect(output).toMatch(/Kettle[^]*\nError: no tea\n/)
    expect([nearest.file, stderr.read()]).toEqual([expect.stringContaining('.script-'), null])
    await api.resolveConfig({}, {}, harness)
    expect(stderr.read()).toContain('"timeuot"')
    expect(() => harness.getVitest()).toThrow('no instance yet')
  }))

test('createCLI gives a parser of the commands and flags, which carries them out', () =>
  embed(passingFiles('a'), async ({ api, expect, fs }) => {
    const cli = api.createCLI()
    const parsed = cli.parse(['node', 'vitest', 'run', 'a', '--retry=2', '-p', 'web'], { run: false })
    expect([cli.matchedCommandName, parsed]).toMatchObject([
      'run',
      { args: ['a'], options: { retry: 2, project: 'web' } },
    ])
    expect(api.parseCLI('vitest --bail -p a -p b').options).toEqual({ bail: 1, project: ['a', 'b'] })
    cli.parse(['node', 'vitest', 'list', '--filesOnly', '--json=files.json'], { run: false })
    await cli.runMatchedCommand()
    expect(fs.readFileSync('files.json', 'utf8')).toContain('a.test.js')
  }))
