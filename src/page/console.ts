import type { UserConsoleLog } from '../model/events.js'
import { now } from '../model/real-time.js'
import { format } from '../text/format.js'
import { stringify } from '../text/print.js'

type Write = (type: UserConsoleLog['type'], text: string) => void
type Method = (...args: never[]) => void

function readable(value: unknown): unknown {
  if (value instanceof Node) return stringify(value)
  return value instanceof Error ? `${value.name}: ${value.message}` : value
}

function describe(values: unknown[]): string {
  const texts = values.map(readable)
  // Only a string that the user wrote can hold placeholders.
  return typeof values[0] === 'string'
    ? format(...texts)
    : texts.map(value => (typeof value === 'string' ? value : format(value))).join(' ')
}

/** Sends console output to the reporters. The browser's own console still shows it. */
export function captureConsole(write: Write): void {
  const [counts, timers] = [new Map<string, number>(), new Map<string, number>()]
  const [out, err] = (['stdout', 'stderr'] as const).map(
    type =>
      (...values: unknown[]) =>
        write(type, describe(values)),
  )
  const timeLog = (label = 'default', ...values: unknown[]): void => {
    const start = timers.get(label)
    if (start === undefined) err(`Timer '${label}' does not exist`)
    else out(`${label}: ${(now() - start).toFixed(3)}ms`, ...values)
  }
  const methods: Record<string, Method> = {
    log: out,
    info: out,
    debug: out,
    dirxml: out,
    table: out,
    group: out,
    groupCollapsed: out,
    warn: err,
    error: err,
    timeLog,
    dir: (value: unknown) => out(value),
    trace: (...values: unknown[]) => write('stderr', `Trace: ${describe(values)}`),
    assert: (holds: unknown, ...values: unknown[]) =>
      holds || write('stderr', `Assertion failed${values.length > 0 ? `: ${describe(values)}` : ''}`),
    count(label = 'default') {
      const count = (counts.get(label) ?? 0) + 1
      counts.set(label, count)
      out(`${label}: ${count}`)
    },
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
