import { createHash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { lookup } from 'mrmime'
import { basename, dirname, join, resolve } from 'pathe'
import type { CommandContext } from '../../config/browser-types.js'
import { attachedFiles } from '../../engine/attachments.js'
import type { RunSink } from '../../engine/executor.js'
import type { Specification } from '../../engine/project.js'
import type { MarkOptions } from '../../model/browser-trace.js'
import { TuttiError } from '../../model/error.js'
import type { PageHostCalls } from '../../model/page-protocol.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import { walkTests } from '../../model/task-tree.js'
import type { File } from '../../model/task.js'
import type { Tracer } from './driver.js'
import type { PageModules } from './page-modules.js'
import type { PageSession } from './page-session.js'
import type { BrowserSide } from './project-browser.js'
import { matchScreenshot } from './screenshots/match.js'
import { failureScreenshotPaths, screenshotPath } from './screenshots/paths.js'
import { Tiles } from './screenshots/tiles.js'

/** Leaves room in a file's name for a hash and the extension. */
const LONGEST_TRACE_NAME = 200

/** A file that is running in a page. */
export interface Caller {
  specification: Specification
  side: BrowserSide
  session: PageSession
  modules: PageModules
  sink: RunSink
  config: SerializedConfig
}

type Calls<Names extends keyof PageHostCalls> = Pick<PageHostCalls, Names>

/** What a page lacks of `roots` and their imports, as the disk has them now. */
export async function deliver(
  { modules, session: { held } }: Caller,
  roots: string[],
): ReturnType<PageHostCalls['fetch']> {
  const found = await modules.collectNow(roots, held)
  for (const module of found) {
    if ('error' in module) held.delete(module.id)
    else held.set(module.id, module)
  }
  return found
}

function moduleCalls(caller: Caller): Calls<'fetch' | 'resolve' | 'locate'> {
  const { project, moduleId } = caller.specification
  const { access } = caller.modules
  const asker = { environment: 'client', testFile: moduleId }
  return {
    fetch: id => deliver(caller, [id]),
    async resolve(specifier, importer) {
      const id = await project.modules.resolve(asker, specifier, importer)
      access.learnResolved(specifier, importer, id)
      return id
    },
    async locate(specifier, importer) {
      const target = await project.modules.locateMock(asker, specifier, importer)
      access.learnResolved(specifier, importer, target.id)
      access.learnMock(target.id, target.manualMock)
      return target
    },
  }
}

function fileCalls(caller: Caller): Calls<'snapshotPath' | 'readSnapshot' | 'writeSnapshot' | 'readUpload'> {
  const { config } = caller
  const { project } = caller.specification
  const { files } = caller.side
  return {
    snapshotPath: async path =>
      project.globalConfig.snapshotOptions.resolveSnapshotPath?.(path, '.snap', { config }) ??
      join(dirname(path), '__snapshots__', `${basename(path)}.snap`),
    readSnapshot: async path => (existsSync(files.check(path)) ? readFileSync(files.check(path), 'utf8') : null),
    writeSnapshot: async (path, content) =>
      content === null ? files.remove(path, { force: true }) : files.write(path, content),
    readUpload: async path => ({
      name: basename(path),
      type: lookup(path) ?? '',
      base64: readFileSync(files.check(path), 'base64'),
    }),
  }
}

function screenshotCalls(
  caller: Caller,
): Calls<'capture' | 'saveScreenshot' | 'saveFailureScreenshot' | 'matchScreenshot'> {
  const { session, config } = caller
  const { project, moduleId } = caller.specification
  const { files } = caller.side
  const tiles = new Tiles()
  return {
    capture: async (clip, offset, options) =>
      tiles.add(await session.driverFor('A screenshot').capture(clip, options), clip, offset),
    async saveScreenshot(file, withContent) {
      const { bytes } = tiles.take()
      const base64 = withContent ? bytes.toString('base64') : ''
      if (!file) return { path: '', base64 }
      const path = 'path' in file ? resolve(dirname(moduleId), file.path) : screenshotPath(project, moduleId, file.name)
      files.write(path, bytes)
      return { path, base64 }
    },
    async saveFailureScreenshot(name, attemptId) {
      const { bytes } = tiles.take()
      const paths = failureScreenshotPaths(project, moduleId, name, attemptId)
      for (const path of Object.values(paths)) files.write(path, bytes)
      return paths
    },
    matchScreenshot: request =>
      matchScreenshot(request, {
        project,
        files,
        update: config.snapshotOptions.updateSnapshot,
        testPath: moduleId,
        capture: () => session.page.shoot().then(() => tiles.take()),
      }),
  }
}

function traceFileName(title: string): string {
  const name = title.replace(/[^a-z0-9]/gi, '-')
  if (name.length <= LONGEST_TRACE_NAME) return `${name}.trace.zip`
  return `${name.slice(0, LONGEST_TRACE_NAME)}-${createHash('sha1').update(title).digest('hex').slice(0, 8)}.trace.zip`
}

function traceCalls({ specification, side, session }: Caller): Calls<'startTrace' | 'stopTrace' | 'traceGroup'> {
  const { project, moduleId } = specification
  const { files } = side
  const tracer = (): Tracer => session.driver!.tracer!
  const { root } = project.config
  const { tracesDir } = project.config.browser.trace
  const folder = tracesDir
    ? resolve(root, tracesDir, basename(moduleId))
    : join(dirname(moduleId), '__traces__', basename(moduleId))
  return {
    startTrace: title => tracer().start(title),
    async stopTrace(name) {
      const path = name && files.checkWritable(join(folder, traceFileName(`${project.name}-${name}`)))
      await tracer().stop(path)
      return path
    },
    traceGroup: group => (group ? tracer().group(group.name, group.location) : tracer().endGroup()),
  }
}

async function runCommand(
  { specification: { project, moduleId }, side, session }: Caller,
  name: string,
  args: unknown[],
): Promise<unknown> {
  const provider = side.openProvider()
  const { commands } = side.parent
  const triggerCommand = (called: string, ...payload: unknown[]): unknown => {
    if (!Object.hasOwn(commands, called))
      throw new TuttiError(
        'TUTTI_UNKNOWN_COMMAND',
        `There is no command "${called}". Add it to the option "browser.commands".`,
      )
    return commands[called](context, ...payload)
  }
  const context = {
    ...provider.getCommandsContext(session.id),
    testPath: moduleId,
    project,
    provider,
    sessionId: session.id,
    mark: (label: string, options?: MarkOptions) => session.page.mark(label, options),
    triggerCommand,
  } as CommandContext
  const run = async (): Promise<unknown> => triggerCommand(name, ...args)
  return session.driver?.inTestFrame?.(run) ?? run()
}

/** An artifact that came with its test, and not through `recordArtifact`, could name any file for a report to copy. */
function dropArtifacts(file: File): void {
  for (const test of walkTests(file)) Object.assign(test, { annotations: [], artifacts: [] })
}

/** The host's answers to one file in a page. */
export function createHostCalls(caller: Caller, emit: PageHostCalls['emit']): PageHostCalls {
  const { session, sink, side } = caller
  const { project } = caller.specification
  const checkDevTools = (): void => {
    const { allowExec, allowWrite } = project.config.browser.api
    const api = project.config.dialect.browserApiOption
    if (!allowExec || !allowWrite)
      throw new TuttiError('TUTTI_ACCESS_DENIED', `cdp() needs the options "${api}.allowExec" and "${api}.allowWrite".`)
  }
  return {
    ...moduleCalls(caller),
    ...fileCalls(caller),
    ...screenshotCalls(caller),
    ...traceCalls(caller),
    emit(events, attempt) {
      for (const event of events) if ('file' in event) dropArtifacts(event.file)
      emit(events, attempt)
    },
    async recordArtifact(testId, artifact) {
      for (const { path } of attachedFiles(artifact)) side.files.check(path)
      return sink.recordArtifact(testId, artifact)
    },
    countFailedTests: () => sink.countFailedTests(),
    command: (name, args) => runCommand(caller, name, args),
    perform: steps => session.driverFor('Real input').perform(steps),
    resize: async size => session.driver?.resize(size),
    async cdpSend(method, params) {
      checkDevTools()
      return (await session.driverFor('cdp()').devTools()).send(method, params)
    },
    async cdpListen(event) {
      checkDevTools()
      await session.forwardDevToolsEvent(event)
    },
  }
}
