import { resolve } from 'pathe'
import type { TestSpecification } from '../../api/test-specification.js'
import type { Vitest } from '../../api/vitest.js'
import { type PageResults, walkPageTasks } from '../../model/page-results.js'
import type { PageCommand, PageModule } from '../../model/results-page.js'
import type { Feed } from './feed.js'
import { Refusal } from './refusal.js'

export function parseCommand(body: string): PageCommand {
  let command: { type?: unknown; ids?: unknown } | null
  try {
    command = JSON.parse(body) as typeof command
  } catch {
    throw new Refusal(400, 'A command must be JSON.')
  }
  if (!command || !['rerun', 'update', 'explain', 'doctor', 'cancel'].includes(command.type as string))
    throw new Refusal(400, 'The "type" of a command must be "rerun", "update", "explain", "doctor" or "cancel".')
  const { ids = [] } = command
  if (!Array.isArray(ids) || ids.some(id => typeof id !== 'string'))
    throw new Refusal(400, 'The "ids" of a command must be a list of strings.')
  return command as PageCommand
}

/** Only what the page was told of can be run, so a command can name no other file. */
function specificationsOf(vitest: Vitest, { nodes }: PageResults, ids: string[]): TestSpecification[] {
  const wanted = new Map<PageModule, string[]>()
  for (const id of ids) {
    const node = nodes.get(id)
    if (!node) throw new Refusal(404, `No file, suite or test has the id "${id}".`)
    const tests = wanted.get(node.module) ?? []
    wanted.set(node.module, tests)
    for (const task of walkPageTasks(node.task)) if (!task.children) tests.push(task.id)
  }
  const named = new Set(ids)
  return [...wanted].map(([{ id, name, project, isTypecheck }, testIds]) =>
    vitest
      .getProjectByName(project)
      .createSpecification(
        resolve(vitest.config.root, name),
        named.has(id) ? {} : { testIds },
        isTypecheck ? 'typescript' : undefined,
      ),
  )
}

function updateSnapshots(vitest: Vitest, specifications: TestSpecification[] | undefined): Promise<unknown> {
  if (!specifications) return vitest.updateSnapshot()
  return vitest.rerunTestSpecifications(specifications, false, { trigger: 'update snapshot', update: true })
}

async function rerun(vitest: Vitest, specifications: TestSpecification[] | undefined): Promise<unknown> {
  const isAll = !specifications && !vitest.filenamePattern
  return vitest.rerunTestSpecifications(
    specifications ?? (await vitest.globTestSpecifications(vitest.filenamePattern)),
    isAll,
    { trigger: 'rerun from the page' },
  )
}

/** Throws if the command is refused, and otherwise starts it. */
export function startCommand(vitest: Vitest, feed: Feed, command: PageCommand): Promise<unknown> {
  const { results } = feed
  const { allowExec, allowWrite } = vitest.config.api
  if (!allowExec) throw new Refusal(403, 'The option "api.allowExec" is off.')
  if (command.type === 'cancel') return vitest.cancelCurrentRun('keyboard-input')
  if (command.type === 'update' && !allowWrite) throw new Refusal(403, 'The option "api.allowWrite" is off.')
  if (results.isBusy) throw new Refusal(409, 'A run is in progress. Cancel it, or wait for its end.')
  if (command.type === 'explain' || command.type === 'doctor') return feed.diagnose(command.type)
  if (command.ids?.length === 0) return Promise.resolve()
  const specifications = command.ids && specificationsOf(vitest, results, command.ids)
  return command.type === 'update' ? updateSnapshots(vitest, specifications) : rerun(vitest, specifications)
}
