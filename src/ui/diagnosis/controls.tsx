import type { VNode } from 'preact'
import type { PageResults } from '../../model/page-results.js'
import type { PageDiagnosis } from '../../model/results-page.js'
import { Icon } from '../icon.js'
import type { Store } from '../store.js'

type Command = PageDiagnosis['command']

/** Only a live page that may run tests has it. */
export function DiagnosisButton({
  store,
  command,
  label,
}: {
  store: Store
  command: Command
  label: string
}): VNode | null {
  if (!store.allows?.exec) return null
  return (
    <button disabled={!store.canRun} onClick={() => store.send({ type: command })}>
      <Icon name="play" />
      {label}
    </button>
  )
}

export function DiagnosisStatus({
  results: { diagnosis },
  command,
}: {
  results: PageResults
  command: Command
}): VNode | null {
  if (diagnosis?.command !== command) return null
  if ('problem' in diagnosis)
    return (
      <p class="notice" role="alert">
        {diagnosis.problem}
      </p>
    )
  const { done, total, activity } = diagnosis.progress
  return (
    <p class="card padded working" aria-live="polite">
      <Icon name="running" />
      {total > 0 && `${done} of ${total} done · `}
      {activity}
    </p>
  )
}

export const ENDINGS = {
  timeout: 'The time ran out, so this is only the best so far.',
  cancelled: 'It was cancelled, so this is only the best so far.',
}
