import type { VNode } from 'preact'
import type { PageError, PageTask } from '../../model/results-page.js'
import { FirstFew } from '../first-few.js'
import { formatDuration } from '../format.js'
import { StateIcon } from '../icon.js'
import { ErrorCards } from './error-card.js'

interface AttemptsProps {
  attempts: NonNullable<PageTask['attempts']>
  errors: PageError[]
}

/** Each run of a test with its own errors, and then those that belong to none. */
export function Attempts({ attempts, errors }: AttemptsProps): VNode {
  let taken = 0
  const runs = attempts.map(attempt => ({ ...attempt, own: errors.slice(taken, (taken += attempt.errors)) }))
  return (
    <>
      <FirstFew items={runs} step={10}>
        {shown =>
          shown.map(({ state, duration, own }, index) => (
            <div key={index} class="attempt">
              <h3>
                <StateIcon state={state} />
                Attempt {index + 1} <small>{formatDuration(duration)}</small>
              </h3>
              <ErrorCards errors={own} />
            </div>
          ))
        }
      </FirstFew>
      <ErrorCards errors={errors.slice(taken)} />
    </>
  )
}
