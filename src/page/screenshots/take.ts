import { isElementVisible } from 'ivya/utils'
import { getCurrentTest } from '../../harness/public-runner.js'
import type { Task } from '../../model/task.js'
import { currentPage, host } from '../current-page.js'
import { targetOf } from '../locators/engine.js'
import type { ScreenshotOptions } from '../types/screenshot.js'
import { inTurn, shoot } from './shoot.js'

/** Leaves room in a file's name for its number and extension. */
const LONGEST_NAME = 200

const counts = { taken: new WeakMap<Task, number>(), matched: new WeakMap<Task, number>() }

/** Counts a test's screenshots of one kind, from 1. */
export function nextNumber(kind: keyof typeof counts, test: Task): number {
  const number = (counts[kind].get(test) ?? 0) + 1
  counts[kind].set(test, number)
  return number
}

/** Each try of a test compares with the same references. */
export function forgetScreenshotNames(test: Task): void {
  counts.matched.delete(test)
}

function nextFileName(test: Task, extension: string): string {
  const name = (test.fullTestName ?? test.name).replaceAll(' > ', ' ').replace(/[^a-z0-9]/gi, '-')
  return `${name.slice(0, LONGEST_NAME)}-${nextNumber('taken', test)}.${extension}`
}

function chooseFile(path: string | undefined, extension: string): { path: string } | { name: string } {
  if (path) return { path }
  const test = getCurrentTest()
  if (!test) throw new Error('A screenshot outside a test needs the option "path".')
  return { name: nextFileName(test, extension) }
}

export async function takeScreenshot(options: ScreenshotOptions): Promise<string | { path: string; base64: string }> {
  const { element, path, base64, save = true, fullPage, clip } = options
  const type = options.type ?? (/\.jpe?g$/i.test(path ?? '') ? 'jpeg' : 'png')
  const file = save ? chooseFile(path, type) : undefined
  const subject = element ?? (!fullPage && !clip && isElementVisible(document.body) ? document.body : undefined)
  const saved = await inTurn(async () => {
    await shoot(subject && targetOf(subject), { ...options, type })
    return host.saveScreenshot(file, !save || !!base64)
  })
  if (!save) return saved.base64
  return base64 ? saved : saved.path
}

function failureName(test: Task, attempt: string): string {
  const name = [test.file.projectName, test.fullTestName ?? test.name].filter(Boolean).join('-')
  const retries = typeof test.retry === 'object' ? test.retry.count : test.retry
  return `${name.replace(/[^a-z0-9]/gi, '-').slice(0, LONGEST_NAME)}${retries || test.repeats ? `-${attempt}` : ''}.png`
}

export function saveFailureScreenshot(
  test: Task,
  { retry, repeats }: { retry: number; repeats: number },
): Promise<{ path: string; originalPath: string }> {
  return inTurn(async () => {
    await shoot(undefined, {})
    const attempt = `${repeats}-${retry}`
    if (currentPage().setup.config.dialect.attachesFailureScreenshots)
      return host.saveFailureScreenshot(failureName(test, attempt), `${test.id}-${attempt}`)
    const { path } = await host.saveScreenshot({ name: nextFileName(test, 'png') }, false)
    return { path, originalPath: path }
  })
}
