// Taken before the guards watch them. Node can be built without an inspector.
const { Session } = process.features.inspector ? process.getBuiltinModule('node:inspector') : { Session: undefined }
const connect = Session?.prototype.connect

/**
 * How many names scripts have declared at their top level with `let`, `const` or `class`. Those are no property of
 * anything, and can never be taken back. It is `NaN` if V8 cannot be asked.
 */
export function countScriptNames(): number {
  if (!Session) return Number.NaN
  const session = new Session()
  let count = Number.NaN
  connect!.call(session)
  // Within one thread, the inspector answers before `post` returns.
  session.post('Runtime.globalLexicalScopeNames', {}, (error, answer) => (count = error ? count : answer.names.length))
  session.disconnect()
  return count
}
