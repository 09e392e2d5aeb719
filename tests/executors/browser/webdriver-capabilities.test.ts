import { chmodSync } from 'node:fs'
import { delimiter } from 'node:path'
import { normalize } from 'pathe'
import { afterEach, expect, test, vi } from 'vitest'
import { capabilitiesFor } from '../../../src/executors/browser/providers/webdriver-capabilities.js'
import { createProject } from '../../support/project.js'

afterEach(() => void vi.unstubAllEnvs())

test('the geckodriver that WebdriverIO puts on PATH in a package script does not hide the installed one', () => {
  const suffix = process.platform === 'win32' ? '.exe' : ''
  const programs = ['node_modules/.bin/geckodriver', 'system/geckodriver', 'system/firefox'].map(path => path + suffix)
  const project = createProject(Object.fromEntries(programs.map(path => [path, ''])))
  for (const path of programs) chmodSync(project.path(path), 0o755)
  vi.stubEnv('PATH', [project.path('node_modules/.bin'), project.path('system')].join(delimiter))

  const { binary } = capabilitiesFor({ name: 'firefox' }, {}, false)['wdio:geckodriverOptions']
  expect(normalize(binary)).toBe(project.path(programs[1]))
})

test('a local driver listens on loopback, also one that is downloaded, unless the user says otherwise', () => {
  vi.stubEnv('PATH', '')
  const driverOptions = (name, key, given) => capabilitiesFor({ name }, { [key]: given }, false)[key]
  expect(driverOptions('firefox', 'wdio:geckodriverOptions')).toEqual({ host: '127.0.0.1' })
  expect(driverOptions('firefox', 'wdio:geckodriverOptions', { host: '::1' })).toEqual({ host: '::1' })
  expect(driverOptions('chrome', 'wdio:chromedriverOptions')).toEqual({ allowedIps: [] })
})
