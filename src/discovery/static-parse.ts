import type { Dialect } from '../model/dialect/dialect.js'
import { readFile } from 'node:fs/promises'
import { addFrames } from '../engine/error-frames.js'
import { fileTaskOf, type Specification } from '../engine/project.js'
import { type ParsedFile, parsedFiles, type ParseTerms } from '../model/parsed-file.js'
import type { Unsaved } from '../model/unsaved.js'
import { applySelection } from '../model/selection.js'
import { createTagsFilter } from '../model/tag-expression.js'
import type { File, RunMode, Suite, Task } from '../model/task.js'
import { serializeError } from '../text/serialize-error.js'
import { type Declaration, findDeclarations } from './declarations.js'
import { type ParsedSource, parseSource } from './parsed-source.js'

const DYNAMIC = '-dynamic'

function modeOf({ modifiers, hasBody }: Declaration, dialect: Dialect): RunMode {
  // Only a run can tell whether the condition undoes the skip.
  const mayRun = dialect.lastConditionDecides && (modifiers.has('skipIf') || modifiers.has('runIf'))
  const modes = mayRun ? (['only', 'todo'] as const) : (['only', 'skip', 'todo'] as const)
  return modes.find(mode => modifiers.has(mode)) ?? (hasBody ? 'run' : 'todo')
}

function createTask(declaration: Declaration, parent: Suite, source: ParsedSource, config: ParseTerms['config']): Task {
  const { testTimeout: timeout, dialect } = config
  const { type, name, modifiers } = declaration
  const dynamic = modifiers.has('each') || modifiers.has('for')
  const suite = parent === parent.file ? undefined : parent
  const fullTestName = suite ? `${suite.fullTestName} > ${name}` : name
  return {
    type,
    name,
    dynamic,
    suite,
    fullTestName,
    id: `${parent.id.replace(DYNAMIC, '')}_${parent.tasks.length}${dynamic ? DYNAMIC : ''}`,
    fullName: `${parent.file.name} > ${fullTestName}`,
    file: parent.file,
    mode: modeOf(declaration, dialect),
    meta: {},
    location: source.locate(declaration.position),
    tags: [...new Set([...(parent.tags ?? []), ...declaration.tags])],
    each: dynamic || undefined,
    concurrent: modifiers.has('concurrent') || (!modifiers.has('sequential') && parent.concurrent) || undefined,
    ...(type === 'suite'
      ? { tasks: [] }
      : { timeout, fails: modifiers.has('fails') || undefined, annotations: [], artifacts: [], benchmarks: [] }),
  } as Task
}

async function addTasks({ file, extents }: ParsedFile, specification: Specification, terms: ParseTerms): Promise<void> {
  const { project, moduleId } = specification
  const { config, filters } = terms
  const unsaved = config.unsaved?.[moduleId]
  const [source, text] = await Promise.all([
    parseSource(project, moduleId, unsaved),
    unsaved ?? readFile(moduleId, 'utf8'),
  ])
  const suites = new Map<Declaration | undefined, Suite>()
  file.tags = [...text.matchAll(/(?:\/\/|\*)\s*@module-tag\s+([^\s*]+)/g)].map(([, tag]) => tag)
  for (const declaration of findDeclarations(source.program, source.code)) {
    const parent = suites.get(declaration.parent) ?? file
    const task = createTask(declaration, parent, source, config)
    parent.tasks.push(task)
    if (task.dynamic || !declaration.isLiteral) parsedFiles.get(file)!.add(task)
    if (task.type === 'suite') suites.set(declaration, task)
    extents.set(task, { start: source.locate(declaration.call.start), end: source.locate(declaration.call.end - 1) })
  }
  const expressions = filters.testTagsFilter ?? config.tagsFilter
  applySelection(file, {
    testIds: filters.testIds,
    testNames: filters.testNames,
    lastFailed: config.lastFailed,
    testNamePattern: filters.testNamePattern ?? config.testNamePattern,
    testLocations: filters.testLines,
    lastLine: task => extents.get(task)?.end.line,
    tagsFilter: expressions && createTagsFilter(expressions, config.tags),
    allowOnly: config.allowOnly,
    dialect: config.dialect,
  })
}

/** The tasks of a file as its text declares them. No code of it runs. */
export async function parseWithExtents(specification: Specification, terms: ParseTerms): Promise<ParsedFile> {
  const { project, moduleId, pool } = specification
  const file = Object.assign(fileTaskOf(specification), { mode: 'run' as const })
  const parsed: ParsedFile = { file, extents: new Map() }
  parsedFiles.set(file, new Set())
  try {
    await addTasks(parsed, specification, terms)
    // Assertions on types need no test around them.
    const needsTests = pool !== 'typescript' && !project.config.passWithNoTests
    if (needsTests && file.tasks.length === 0)
      throw Object.assign(new Error(`No test suite found in file ${moduleId}`), { stack: undefined })
  } catch (thrown) {
    const error = serializeError(thrown)
    addFrames(error, project.config)
    file.result = { state: 'fail', errors: [error] }
  }
  return parsed
}

/** Parses files, at most `concurrency` at a time. */
export async function parseAll(
  specifications: readonly Specification[],
  concurrency: number,
  unsaved?: Unsaved,
): Promise<File[]> {
  const files: File[] = []
  const pending = specifications.entries()
  const work = async (): Promise<void> => {
    for (const [index, specification] of pending) {
      const config = { ...specification.project.serialize(), unsaved }
      files[index] = (await parseWithExtents(specification, { config, filters: specification })).file
    }
  }
  await Promise.all(Array.from({ length: Math.max(1, Math.min(concurrency, specifications.length)) }, work))
  return files
}

/** Leaves out the files in which the filters select nothing. A file that parsing cannot judge stays. */
export async function preParse(specifications: readonly Specification[]): Promise<Specification[]> {
  const files = await parseAll(specifications, Infinity)
  return specifications.filter((_, index) => files[index].mode !== 'skip' || parsedFiles.get(files[index])!.size > 0)
}
