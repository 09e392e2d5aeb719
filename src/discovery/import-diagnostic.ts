import { readFile } from 'node:fs/promises'
import { fileURLToPath } from 'node:url'
import type { Project } from '../engine/project.js'
import { lineStarts } from '../evaluator/lines.js'
import { withSlashes } from '../model/with-slashes.js'
import type { ImportDuration } from '../model/events.js'
import type { ModuleDefinitionDurationsDiagnostic, SourceModuleDiagnostic } from '../model/module-diagnostic.js'
import type { File } from '../model/task.js'
import { parseSource } from './parsed-source.js'

/** A test file that has run. */
export interface RanFile {
  task: File
  project: Project
}

function sumDurations(testModules: RanFile[]): Map<string, ImportDuration> {
  const sums = new Map<string, ImportDuration>()
  for (const [id, duration] of testModules.flatMap(({ task }) => Object.entries(task.importDurations ?? {}))) {
    const { selfTime = 0, totalTime = 0 } = sums.get(id) ?? {}
    sums.set(id, { ...duration, selfTime: selfTime + duration.selfTime, totalTime: totalTime + duration.totalTime })
  }
  return sums
}

/** Places the recorded import durations of some test modules in the text of a source that they loaded. */
export async function diagnoseImports(moduleId: string, candidates: RanFile[]): Promise<SourceModuleDiagnostic> {
  const testModules = candidates.filter(
    ({ task }) => task.filepath === moduleId || moduleId in (task.importDurations ?? {}),
  )
  if (testModules.length === 0) return { modules: [], untrackedModules: [] }
  const [{ project, task }] = testModules
  const { environments } = project.vite
  const viteEnvironment = environments[task.viteEnvironment ?? 'ssr'] ?? environments.ssr
  const durations = sumDurations(testModules)
  const [{ program, locate }, text] = await Promise.all([parseSource(project, moduleId), readFile(moduleId, 'utf8')])
  const starts = lineStarts(text)
  const modules: ModuleDefinitionDurationsDiagnostic[] = []
  for (const source of program.body.flatMap(node => ('source' in node && node.source) || [])) {
    const rawUrl = String(source.value)
    const id = (await viteEnvironment.pluginContainer.resolveId(rawUrl, moduleId))?.id ?? rawUrl
    const resolvedId = id.startsWith('file:') ? withSlashes(fileURLToPath(id)) : id
    const duration = durations.get(resolvedId)
    if (!duration) continue
    const { line, column } = locate(source.start)
    const [start, end] = [column - 1, column + rawUrl.length + 1].map(at => ({ line, column: at }))
    modules.push({
      ...duration,
      rawUrl,
      resolvedId,
      resolvedUrl: resolvedId,
      start,
      end,
      startIndex: starts[line - 1] + start.column,
      endIndex: starts[line - 1] + end.column,
    })
  }
  const untrackedModules = [...durations]
    .filter(([id, { importer }]) => importer === moduleId && !modules.some(({ resolvedId }) => resolvedId === id))
    .map(([id, duration]) => ({ ...duration, url: id, resolvedId: id, resolvedUrl: id }))
  return { modules, untrackedModules }
}
