import { MAP_KEY, type Positions } from '../../evaluator/positions.js'

const { Buffer } = globalThis
const { stringify } = JSON

/** What shows a debugger the source of a module. */
export function mapComment(positions: Positions): string {
  const encoded = Buffer.from(stringify(positions.toDebuggerMap())).toString('base64')
  return `\n//# ${MAP_KEY}=data:application/json;base64,${encoded}`
}
