import { pathToFileURL } from 'node:url'
import { expect } from 'vitest'
import { WITHOUT_PRELOAD } from '../support/incremental.js'
import { createProject } from '../support/project.js'
import { eventually, pageTest as test, textOn } from '../support/results-page.js'

test('the page tells why a file ran, and shows at each line the tests that ran it', async ({ page }) => {
  const project = createProject({
    'price.js': 'export function price(isMember) {\n  if (isMember)\n    return 8\n  return 10\n}',
    'guest.test.js': `import { price } from './price.js'\ntest('pays all', () => price(false))`,
    'member.test.js': `import { price } from './price.js'\ntest('saves', () => price(true))`,
  })
  const args = ['run', '--globals', '--incremental', '--reporter=html', '--coverage', '--coverage.perTest']
  await project.cli(args, WITHOUT_PRELOAD)
  project.write('member.test.js', `${project.read('member.test.js')}\n`)
  const { code, output } = await project.cli(args, WITHOUT_PRELOAD)
  expect(code, output).toBe(0)
  const url = pathToFileURL(project.path('html/index.html')).href
  await page.goto(url)
  for (const [name, remark] of Object.entries({ guest: 'Replayed', member: 'Ran because member.test.js changed' })) {
    await page.getByRole('treeitem', { name: `${name}.test.js` }).click()
    await eventually(() => textOn(page)).toContain(remark)
  }
  await page.goto(`${url}#coverage=price.js`)
  await eventually(() => page.locator('.line-tests').allTextContents()).toEqual(['', '2 tests', '1 test', '1 test', ''])
  await page.getByRole('button', { name: '1 test ran line 4' }).click()
  await page.getByRole('link', { name: 'guest.test.js › pays all' }).click()
  await page.getByRole('heading', { name: 'pays all', level: 1 }).waitFor()
})
