import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import type { PageTiming } from '../../model/results-page.js'
import { FirstFew } from '../first-few.js'
import { formatCount, formatDuration, share } from '../format.js'
import { PhaseBar, PhaseLegend } from './phases.js'

const COLUMNS = [
  ['Self', 1],
  ['Total', 2],
] as const

function Imports({ timing: { imports, importCount } }: { timing: PageTiming }): VNode {
  const [column, setColumn] = useState<1 | 2>(1)
  const sorted = imports.toSorted((a, b) => b[column] - a[column])
  return (
    <section>
      <h2>
        Imports{' '}
        <small>
          {imports.length < importCount && `the slowest ${imports.length} of `}
          {formatCount(importCount)}
        </small>
      </h2>
      <FirstFew items={sorted} step={15}>
        {shown => (
          <table class="card imports">
            <thead>
              <tr>
                <th>Module</th>
                <td />
                {COLUMNS.map(([name, index]) => (
                  <th key={name} class="number" aria-sort={index === column ? 'descending' : undefined}>
                    <button class="plain" onClick={() => setColumn(index)}>
                      {name}
                    </button>
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {shown.map(row => (
                <tr key={row[0]}>
                  <td class="path" title={row[0]}>
                    {row[0].replace(/^.*node_modules\//, '')}
                  </td>
                  <td class="meter">
                    <i class="phase-import" style={{ width: share(row[column], sorted[0][column]) }} />
                  </td>
                  {COLUMNS.map(([name, index]) => (
                    <td key={name} class="number">
                      {formatDuration(row[index])}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </FirstFew>
    </section>
  )
}

/** Where the time of one file went. */
export function FileTime({ timing }: { timing: PageTiming }): VNode {
  const { worker } = timing
  return (
    <>
      <section>
        <h2>
          Phases{' '}
          {worker && (
            <small>
              on worker {worker.slot}, {worker.reused ? 'reused' : 'new'}
            </small>
          )}
        </h2>
        <div class="card padded">
          <PhaseBar timing={timing} />
          <PhaseLegend timings={[timing]} />
          {worker?.retirement && <p class="retired">The worker was retired after this file: {worker.retirement}.</p>}
        </div>
      </section>
      {timing.imports.length > 0 && <Imports timing={timing} />}
    </>
  )
}
