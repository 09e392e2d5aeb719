import { existsSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { join } from 'pathe'
import { CONFIG_NAMES, findIn } from '../../api/option-table.js'
import { writeFileAtomically } from '../../system/atomic-write.js'
import { findPackage } from '../../system/find-package.js'
import { colors } from '../../text/colors.js'
import { usageError } from '../flags.js'
import { type Answers, configText, exampleFiles, FRAMEWORKS } from './templates.js'

const EXAMPLE_FOLDER = 'browser-example'
const BROWSERS = {
  playwright: ['chromium', 'firefox', 'webkit'],
  webdriverio: ['chrome', 'firefox', 'edge', 'safari'],
  preview: ['chrome', 'firefox', 'safari'],
}

/** An empty line, or the end of the input, takes the suggestion. */
async function choose<Choice extends string>(
  lines: AsyncIterator<string>,
  subject: string,
  choices: readonly Choice[],
  suggested = choices[0],
): Promise<Choice> {
  for (;;) {
    process.stdout.write(`${colors().cyan('?')} ${subject} (${choices.join(', ')}) [${suggested}]: `)
    const answer =
      String((await lines.next()).value ?? '')
        .trim()
        .toLowerCase() || suggested
    if (!process.stdin.isTTY) process.stdout.write(`${answer}\n`)
    if (choices.includes(answer as Choice)) return answer as Choice
    const complaint = `"${answer}" is not one of ${choices.join(', ')}.`
    if (!process.stdin.isTTY) throw usageError(complaint)
    console.log(complaint)
  }
}

async function askQuestions(root: string): Promise<Answers> {
  const input = createInterface({ input: process.stdin })
  const lines = input[Symbol.asyncIterator]()
  const installed = <Name extends string>(names: Name[]): Name | undefined =>
    names.find(name => findPackage(name, root))
  try {
    const language = await choose(
      lines,
      'Language',
      ['ts', 'js'],
      existsSync(join(root, 'tsconfig.json')) ? 'ts' : 'js',
    )
    const provider = await choose(
      lines,
      'Provider',
      ['playwright', 'webdriverio', 'preview'],
      installed(['playwright', 'webdriverio']),
    )
    const browser = await choose(lines, 'Browser', BROWSERS[provider])
    return {
      language,
      provider,
      browser,
      framework: await choose(lines, 'Framework', ['vanilla', 'react', 'vue'], installed(['react', 'vue'])),
    }
  } finally {
    input.close()
  }
}

/** `tutti init browser`. It writes nothing if any of its files exists. */
export async function init(words: string[]): Promise<void> {
  if (words.join(' ') !== 'browser') throw usageError('Tutti can set up only Browser Mode. Run: tutti init browser')
  const root = process.cwd()
  const answers = await askQuestions(root)
  const runner = findPackage('tutti', root) ? 'tutti' : 'vitest'
  const hasConfig = findIn(root, CONFIG_NAMES) !== undefined
  const config = `vitest${hasConfig ? '.browser' : ''}.config.m${answers.language}`
  const files = [
    [config, configText(answers, runner)],
    ...Object.entries(exampleFiles(answers, runner)).map(([name, text]) => [`${EXAMPLE_FOLDER}/${name}`, text]),
  ]
  const taken = files.map(([name]) => name).filter(name => existsSync(join(root, name)))
  if (taken.length > 0) throw usageError(`Nothing was written, because these files exist already: ${taken.join(', ')}`)
  for (const [name, text] of files) writeFileAtomically(join(root, name), text)

  const missing = [
    ...(answers.provider === 'preview' ? [] : [answers.provider]),
    ...FRAMEWORKS[answers.framework].packages,
  ].filter(name => !findPackage(name, root))
  const install =
    missing.length > 0
      ? [`npm install --save-dev ${missing.map(name => (name === 'webdriverio' ? 'webdriverio@9' : name)).join(' ')}`]
      : []
  const steps = [...install, `npx tutti${hasConfig ? ` --config ${config}` : ''} ${EXAMPLE_FOLDER}`]
  console.log(
    ['', 'Created:', ...files.map(([name]) => `  ${name}`), '', 'Next, run:', ...steps.map(step => `  ${step}`)].join(
      '\n',
    ),
  )
}
