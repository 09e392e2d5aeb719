import { relative } from 'pathe'
import { namesOf } from '../api/printing/layout.js'
import type { Vitest } from '../api/vitest.js'
import { escapeTestName } from '../text/escape-test-name.js'
import type { Question } from './prompt.js'
import { type Choose, reviewSnapshots } from './review-snapshots.js'

type Ask = (question: Question) => Promise<string | undefined>

/** What a key does in watch mode. */
export interface WatchCommand {
  keys: string[]
  description: string
  run: (vitest: Vitest, ask: Ask, choose: Choose) => Promise<unknown>
}

async function rerunSelected(vitest: Vitest, trigger: string): Promise<void> {
  const specifications = await vitest.globTestSpecifications(vitest.filenamePattern)
  const isAll = !vitest.filenamePattern && !vitest.getGlobalTestNamePattern()
  await vitest.rerunTestSpecifications(specifications, isAll, { trigger })
}

async function rerunAll(vitest: Vitest): Promise<void> {
  vitest.filenamePattern = undefined
  vitest.resetGlobalTestNamePattern()
  await rerunSelected(vitest, 'rerun all')
}

async function rerunFailed(vitest: Vitest): Promise<void> {
  const files = vitest.commands.failedFiles()
  if (files.length === 0) vitest.logger.log('No test has failed.')
  else await vitest.rerunFiles(files, 'rerun failed', false)
}

async function filterByFile(vitest: Vitest, ask: Ask): Promise<void> {
  const find = async (text: string): Promise<string[]> => {
    const specifications = await vitest.globTestSpecifications(text ? [text] : [])
    return [...new Set(specifications.map(({ moduleId }) => relative(vitest.config.root, moduleId)))]
  }
  const answer = await ask({ message: 'Input filename pattern', suggest: find })
  if (answer === undefined) return
  vitest.filenamePattern = answer ? [answer] : undefined
  await rerunSelected(vitest, answer ? 'change filename pattern' : 'reset filename pattern')
}

async function filterByName(vitest: Vitest, ask: Ask): Promise<void> {
  const tests = vitest.state.getTestModules().flatMap(module => [...module.children.allTests()])
  const names = [...new Set(tests.map(test => namesOf(test.task).join(vitest.config.dialect.nameSeparator)))]
  const answer = await ask({
    message: 'Input test name pattern (RegExp)',
    suggest(text) {
      const pattern = new RegExp(text)
      return names.filter(name => pattern.test(name))
    },
    fromSuggestion: name => `^${escapeTestName(name, false)}$`,
  })
  if (answer === undefined) return
  if (answer) vitest.setGlobalTestNamePattern(answer)
  else vitest.resetGlobalTestNamePattern()
  await rerunSelected(vitest, 'change pattern')
}

async function filterByProject(vitest: Vitest, ask: Ask): Promise<void> {
  const names = vitest.projects.map(project => project.name).filter(Boolean)
  const answer = await ask({
    message: 'Input a single project name',
    suggest: text => names.filter(name => name.includes(text)),
  })
  if (answer !== undefined) await vitest.changeProjectName(answer)
}

export const watchCommands: WatchCommand[] = [
  { keys: ['a', 'return', 'enter'], description: 'rerun all tests', run: rerunAll },
  { keys: ['r'], description: 'rerun current pattern tests', run: vitest => rerunSelected(vitest, 'rerun') },
  { keys: ['f'], description: 'rerun only failed tests', run: rerunFailed },
  { keys: ['u'], description: 'update snapshot', run: vitest => vitest.updateSnapshot() },
  {
    keys: ['i'],
    description: 'review failed snapshots one by one',
    run: (vitest, _, choose) => reviewSnapshots(vitest, choose),
  },
  { keys: ['p'], description: 'filter by a filename', run: filterByFile },
  { keys: ['t'], description: 'filter by a test name regex pattern', run: filterByName },
  { keys: ['w'], description: 'filter by a project name', run: filterByProject },
  {
    keys: ['b'],
    description: 'start the browser, if it is not open',
    run: vitest => vitest.openBrowsers(),
  },
  { keys: ['q'], description: 'quit', run: vitest => vitest.exit(true) },
]
