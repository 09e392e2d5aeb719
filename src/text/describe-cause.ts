import type { Explanation } from '../model/explanation.js'
import { plural } from './amounts.js'

/** A sentence that leads up to the list of `by`, if there is one. */
export function describeCause({ cause, runs, failures, by, tried }: Explanation): string {
  const count = `${failures} of ${plural(runs, 'run')}`
  switch (cause) {
    case 'fails-alone':
      return `It fails by itself, in a fresh worker${runs > 0 ? `: ${count}` : ''}.`
    case 'polluted':
      return 'It passes alone, and fails after:'
    case 'depends':
      return 'It fails alone, and passes after:'
    case 'flaky':
      return `The same conditions give both results. It failed ${count}${by.length > 0 ? ' with:' : ' alone.'}`
    case 'warm-only':
      return 'It fails only in a worker that is reused after:'
    case 'not-reproduced':
      return tried.length > 0
        ? `It did not fail again: ${tried.map(one => `${plural(one.runs, 'time')} ${one.conditions}`).join('; ')}.`
        : 'It has not run again.'
  }
}
