import { relative } from 'pathe'
import { plural } from '../api/printing/layout.js'
import type { TestCase, TestModule } from '../api/reported-tasks.js'
import { walkTests } from '../model/task-tree.js'
import { type Tally, tally } from './terminal/totals.js'

/** What links to the sources on GitHub are made of. The defaults come from the workflow's environment. */
export interface FileLinks {
  /** The repository, as `owner/name`. */
  repository?: string | undefined
  /** The commit that links point at. */
  commitHash?: string | undefined
  /** The folder of the checkout. */
  workspacePath?: string | undefined
}

function code(text: string): string {
  const line = text.replace(/\s+/g, ' ')
  const fence = '`'.repeat(1 + Math.max(0, ...(line.match(/`+/g) ?? []).map(run => run.length)))
  return fence.length === 1 ? `\`${line}\`` : `${fence} ${line} ${fence}`
}

function outcomes({ failed, passed }: Tally): string {
  return [
    failed && `❌ **${plural(failed, 'failure')}**`,
    passed && `✅ **${plural(passed, 'pass', 'passes')}**`,
    `${failed + passed} total`,
  ]
    .filter(Boolean)
    .join(' · ')
}

function flakyLine(test: TestCase, { repository, commitHash, workspacePath }: FileLinks): string {
  const { retry } = test.options
  const allowed = typeof retry === 'object' ? retry.count : retry
  const attempts = `(passed on retry ${test.diagnostic()?.retryCount} out of ${allowed})`
  if (!repository || !commitHash || !workspacePath) return `- ${code(test.fullName)} ${attempts}`
  const path = relative(workspacePath, test.module.moduleId).split('/').map(encodeURIComponent).join('/')
  const anchor = test.location ? `#L${test.location.line}` : ''
  const url = `https://github.com/${repository}/blob/${commitHash}/${path}${anchor}`
  return `- [${code(test.fullName)}](<${url}>) ${attempts}`
}

/** The Markdown for a job's summary page: the totals, and the tests that needed a retry. */
export function jobSummary(modules: ReadonlyArray<TestModule>, links: FileLinks, title: string): string {
  const tests = tally(modules.flatMap(module => walkTests(module.task)))
  const { expectedToFail, skipped, todo } = tests
  const others = [
    expectedToFail && plural(expectedToFail, 'expected failure'),
    skipped && plural(skipped, 'skip'),
    todo && plural(todo, 'todo'),
  ].filter(Boolean)
  const flaky = modules.flatMap(module => {
    const found = [...module.children.allTests()].filter(test => test.diagnostic()?.flaky)
    return found.length === 0
      ? []
      : [
          '',
          `##### ${code(module.relativeModuleId)} (${found.length} flaky tests)`,
          '',
          ...found.map(test => flakyLine(test, links)),
        ]
  })
  return [
    `## ${title.replace(/\s+/g, ' ')}`,
    '',
    '### Summary',
    '',
    `- **Test Files**: ${outcomes(tally(modules.map(module => module.task)))}`,
    `- **Test Results**: ${outcomes(tests)}`,
    ...(others.length > 0 ? [`- **Other**: ${others.join(' · ')} · ${expectedToFail + skipped + todo} total`] : []),
    ...(flaky.length > 0
      ? ['', '### Flaky Tests', '', 'These tests failed at first, and passed on a retry.', ...flaky]
      : []),
    '',
  ].join('\n')
}
