import { type Call, findCall, isString, skipBlank, type Span } from './call-scanner.js'

/** The calls of a text that may hold a snapshot, and what is left of it without those snapshots. */
interface Outline {
  calls: Call[]
  rest: string
}

/** The strings that end a call's arguments, a snapshot and perhaps a hint, with the comma before them. */
function stringsOf({ args, close }: Call, text: string): Span {
  const lastOther = args.findLast(argument => !isString(argument, text))
  return { start: lastOther?.end ?? args[0]?.start ?? close, end: args.at(-1)?.end ?? close }
}

function outlineOf(text: string, matcherNames: Set<string>): Outline {
  const outline: Outline = { calls: [], rest: '' }
  const word = /[\w$]+/g
  let copied = 0
  for (let found = word.exec(text); found; found = word.exec(text)) {
    const [name] = found
    const mayTakeSnapshot = matcherNames.has(name) || name.includes('InlineSnapshot')
    const isCalled = mayTakeSnapshot && '(<'.includes(text[skipBlank(text, word.lastIndex)])
    const call = isCalled && findCall(text, found.index, name)
    if (!call) continue
    outline.calls.push(call)
    word.lastIndex = call.close
    const { start, end } = stringsOf(call, text)
    outline.rest += text.slice(copied, start)
    copied = end
  }
  outline.rest += text.slice(copied)
  return outline
}

/**
 * Leads from each call in the text that ran, by its closing bracket, to the same call in the current text.
 * It is empty unless snapshots are all that has changed.
 */
export function relocateCalls(ran: string, current: string, matcherNames: Set<string>): Map<number, Call> {
  const [before, after] = [outlineOf(ran, matcherNames), outlineOf(current, matcherNames)]
  if (before.rest !== after.rest || before.calls.length !== after.calls.length) return new Map()
  return new Map(before.calls.map((call, index) => [call.close, after.calls[index]]))
}
