import type { SerializedConfig } from '../model/serialized-config.js'

// Node can be built without an inspector.
const inspector = process.features.inspector ? process.getBuiltinModule('node:inspector') : undefined
const { url, open, waitForDebugger, Session } = inspector ?? {}

/** Whether a debugger can attach to this worker, and so may hold it for any length of time. */
export function isBeingDebugged(): boolean {
  return url?.() !== undefined
}

/**
 * Opens the inspector that the config asks for, and has `announce` tell the host its URL. With `--inspect-brk` it then
 * waits for a debugger, and the file stops at its first statement.
 */
export async function prepareDebugging(
  { inspector: options }: SerializedConfig,
  testFile: string,
  announce: (url: string) => Promise<void>,
): Promise<void> {
  if (!options?.enabled || !open || !Session || isBeingDebugged()) return
  open(options.port, options.host)
  const address = url!()
  // Node has said why, if it could not listen.
  if (!address) return
  await announce(address)
  if (!options.waitForDebugger) return
  waitForDebugger!()
  if (options.pauses === false) return
  const session = new Session()
  session.connect()
  session.post('Debugger.enable')
  session.on('Debugger.scriptParsed', ({ params: { scriptId, url: scriptUrl } }) => {
    if (decodeURIComponent(scriptUrl).endsWith(testFile)) breakAtBody(session, scriptId)
  })
}

function breakAtBody(session: InstanceType<NonNullable<typeof Session>>, scriptId: string): void {
  session.post('Debugger.getScriptSource', { scriptId }, (_, { scriptSource }) => {
    const columnNumber = scriptSource.indexOf('yield;') + 'yield;'.length
    session.post('Debugger.setBreakpoint', { location: { scriptId, lineNumber: 0, columnNumber } })
  })
}
