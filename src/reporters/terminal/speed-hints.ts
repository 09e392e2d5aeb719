import { relative } from 'pathe'
import { isCI } from 'std-env'
import { formatTime, summaryRow } from '../../api/printing/layout.js'
import type { Vitest } from '../../api/vitest.js'
import { remember } from '../../model/remember.js'
import type { File } from '../../model/task.js'
import { colors } from '../../text/colors.js'

/** Below this many milliseconds, or this share of the workers' time, a hint is not worth its lines. */
const WORTHWHILE = { time: 1000, share: 0.25 }
const WITHOUT_ISOLATION = 'with isolate: false, if your files can share state'

type Topic = 'isolate' | 'environment' | 'import' | 'transform'

interface Hint {
  /** The milliseconds that the advice is about, added up over all workers. */
  time: number
  finding: string
  advice: string
}

/** The time that files spent on work which an earlier file of their project had done in the same slot. */
function repeated(files: File[], workOf: (file: File) => [what: string, time: number][]): number {
  const done = new Map<string, Set<string>>()
  let total = 0
  for (const file of files.toSorted((a, b) => a.worker!.startTime - b.worker!.startTime)) {
    const known = remember(done, `${file.worker!.slot} ${file.projectName}`, () => new Set<string>())
    for (const [what, time] of workOf(file)) {
      if (known.has(what)) total += time
      known.add(what)
    }
  }
  return total
}

function isolationHints(files: File[]): Partial<Record<Topic, Hint>> {
  const importsOf = ({ importDurations = {} }: File): [string, number][] =>
    Object.entries(importDurations).map(([path, { selfTime }]) => [path, selfTime])
  return {
    isolate: {
      time: repeated(files, file => [['worker', file.worker!.reused ? 0 : (file.prepareDuration ?? 0)]]),
      finding: 'went to starting workers in place of others',
      advice: `A worker is kept ${WITHOUT_ISOLATION}`,
    },
    environment: {
      time: repeated(files, file => [[file.viteEnvironment ?? '', file.environmentLoad ?? 0]]),
      finding: 'went to setting up an environment again',
      advice: `Each worker does that once ${WITHOUT_ISOLATION}`,
    },
    import: {
      time: repeated(files, importsOf),
      finding: 'went to importing the same modules again',
      advice: `Each worker does that once ${WITHOUT_ISOLATION}`,
    },
  }
}

/** On a developer's machine, the next run finds the stored transforms by itself. */
function transformHint({ config, vite, state }: Vitest): Hint | undefined {
  if (!isCI || !config.fsModuleCache) return undefined
  const folder = relative(config.root, config.fsModuleCachePath ?? vite.config.cacheDir)
  return {
    time: state.transformTime,
    finding: 'went to transforming modules',
    advice: `Those that can be stored are in ${folder}. Keep that folder from one CI run to the next`,
  }
}

/** What took a large part of the run, and could be spared by an option that the user has not set. */
export function speedHintRows(vitest: Vitest, allFiles: File[]): string[] {
  const { config, state } = vitest
  const { diagnostics } = config.experimental
  if (!diagnostics || config.watch || state.blobs) return []
  const files = allFiles.filter(file => file.worker && !file.worker.agent)
  const open = new Set(vitest.projects.filter(project => !project.config.isIsolateGiven).map(({ name }) => name))
  const hints = {
    ...isolationHints(files.filter(file => open.has(file.projectName ?? ''))),
    transform: transformHint(vitest),
  }
  const busy = files.reduce((sum, { worker }) => sum + worker!.endTime - worker!.startTime, 0)
  return (Object.entries(hints) as [Topic, Hint | undefined][]).flatMap(([topic, hint]) => {
    if (!hint || (diagnostics !== true && diagnostics[topic] === false)) return []
    if (hint.time < Math.max(WORTHWHILE.time, busy * WORTHWHILE.share)) return []
    const title = topic[0].toUpperCase() + topic.slice(1)
    return [
      '',
      summaryRow(title, `${formatTime(hint.time)} ${hint.finding}`),
      summaryRow('', colors().dim(hint.advice)),
    ]
  })
}
