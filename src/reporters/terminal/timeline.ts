import { relative } from 'pathe'
import type { TimelineArtifact } from '../../model/artifact.js'
import { colors } from '../../text/colors.js'
import { alignColumns } from './columns.js'

/** The table of what one attempt of a test waited for. */
export function timelineLines({ retry, repeats, steps }: TimelineArtifact, root: string): string[] {
  const { bold, dim } = colors()
  const attempt = [retry > 0 && `retry ${retry}`, repeats > 0 && `repeat ${repeats}`].filter(Boolean).join(', ')
  const rows = steps.map(({ name, startTime, duration, location }) => [
    name,
    `+${Math.round(startTime)}ms`,
    `${Math.round(duration)}ms`,
    location ? dim(`${relative(root, location.file)}:${location.line}:${location.column}`) : '',
  ])
  const table = alignColumns([['step', 'start', 'duration', 'location'].map(title => dim(title)), ...rows], [0, 3])
  return [bold(attempt ? `Trace (${attempt}):` : 'Trace:'), ...table.map(line => `  ${line}`), '']
}
