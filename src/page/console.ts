import type { UserConsoleLog } from '../model/events.js'
import { now } from '../model/real-time.js'
import { format } from '../text/format.js'
import { stringify } from '../text/print.js'

type Write = (type: UserConsoleLog['type'], text: string) => void
type Method = (...args: never[]) => void

function describe(values: unknown[]): string {
  const readable = (value: unknown): unknown => value instanceof Node ? stringify(value) : value instanceof Error ? `${value.name}: ${value.message}` : value
  const texts = values.map(readable)
  // Only a string that the user wrote can hold placeholders.
  return typeof values[0] === 'string' ? format(...texts) : texts.map(value => typeof value === 'string' ? value : format(value)).join(' ')
}

/** Sends console output to the reporters. The browser's own console still shows it. */
export function captureConsole(write: Write): void {
  const [counts, timers] = [new Map<string, number>(), new Map<string, number>()]
  const [out, err] = (['stdout', 'stderr'] as const).map(type => (...values: unknown[]) => write(type, describe(values)))
  const timeLog = (label = 'default', ...values: unknown[]): void => timers.has(label) ? out(`${label}: ${(now() - timers.get(label)!).toFixed(3)}ms`, ...values) : err(`Timer '${label}' does not exist`)
  const methods: Record<string, Method> = {
    log: out, info: out, debug: out, dirxml: out, table: out, group: out, groupCollapsed: out, warn: err, error: err, timeLog,
    dir: (value: unknown) => out(value),
    trace: (...values: unknown[]) => write('stderr', `Trace: ${describe(values)}`),
    assert: (holds: unknown, ...values: unknown[]) => holds || write('stderr', `Assertion failed${values.length > 0 ? `: ${describe(values)}` : ''}`),
    count: (label = 'default') => out(`${label}: ${counts.set(label, (counts.get(label) ?? 0) + 1).get(label)}`),
    countReset: (label = 'default') => counts.delete(label),
    time: (label = 'default') => timers.set(label, now()),
    timeEnd(label = 'default') {
      timeLog(label)
      timers.delete(label)
    },
  }
  for (const [name, report] of Object.entries(methods)) {
    const original = Reflect.get(console, name) as Method
    Reflect.set(console, name, (...args: never[]) => {
      original.apply(console, args)
      report(...args)
    })
  }
}

/** A dialog would block the page, and so the whole run. */
export function disarmDialogs(): void {
  for (const [name, answer] of Object.entries({ alert: undefined, confirm: false, prompt: null, print: undefined })) {
    Reflect.set(globalThis, name, () => {
      console.warn(`${name}() would block the page, so it did nothing. Mock it: vi.spyOn(window, '${name}').mockReturnValue(…)`)
      return answer
    })
  }
}
