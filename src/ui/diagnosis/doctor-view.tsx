import type { VNode } from 'preact'
import type { Advice, DoctorReport } from '../../model/advice.js'
import { FirstFew } from '../first-few.js'
import { counted, formatDuration, share } from '../format.js'
import type { Store } from '../store.js'
import { PhaseBar, PhaseLegend } from '../time/phases.js'
import { DiagnosisButton, DiagnosisStatus, ENDINGS } from './controls.js'

const BASES: Record<Advice['basis'], string> = {
  'measured': 'measured',
  'estimated': 'estimated',
  'at-most': 'at most',
}

const NOTES: Record<DoctorReport['reason'], string> = {
  ...ENDINGS,
  finished: 'The savings of different rows overlap.',
  estimate:
    'From the latest run of each file. An examination, or tutti doctor, also tries windows, replays and options.',
}

function Row({ advice, duration }: { advice: Advice; duration: number }): VNode {
  const { kind, finding, action, saving, basis, files } = advice
  return (
    <article class={`advice ${basis}`}>
      <div class="saving">
        <b>{formatDuration(saving)}</b>
        <small>{BASES[basis]}</small>
        <i style={{ width: share(Math.min(saving, duration), duration) }} />
      </div>
      <div>
        <p>
          <span class="badge">{kind}</span> {finding}
        </p>
        <p class="muted">{action}</p>
        {files.length > 0 && (
          <details>
            <summary>{counted(files.length, 'file')}</summary>
            <FirstFew items={files}>{shown => <pre>{shown.join('\n')}</pre>}</FirstFew>
          </details>
        )}
      </div>
    </article>
  )
}

function Changes({ report: { changes, duration } }: { report: DoctorReport }): VNode {
  return (
    <section>
      <h2>Timed</h2>
      <table class="card imports">
        <tbody>
          {[{ change: 'as configured', duration, passes: true }, ...changes].map(one => (
            <tr key={one.change}>
              <td>{one.change}</td>
              <td class="number">{one.passes ? formatDuration(one.duration) : 'tests fail'}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  )
}

function Report({ report }: { report: DoctorReport }): VNode {
  const { files, duration, workers, advice, changes, failedFiles, reason } = report
  return (
    <>
      <p class="facts">
        {counted(files, 'file')} · {formatDuration(duration)} on {counted(workers, 'worker')} · {NOTES[reason]}
        {reason !== 'estimate' && failedFiles.length > 0 && ' No change was tried, since that needs a passing suite.'}
      </p>
      <div class="card padded">
        <PhaseBar timing={report} />
        <PhaseLegend timings={[report]} />
      </div>
      <section>
        <h2>What a run would save</h2>
        {advice.length === 0 && <p class="empty">Nothing was found that would save a noticeable time.</p>}
        <div class={advice.length > 0 ? 'card' : ''}>
          {advice.map((row, index) => (
            <Row key={index} advice={row} duration={duration} />
          ))}
        </div>
      </section>
      {changes.length > 0 && <Changes report={report} />}
    </>
  )
}

/** Where the time of the whole suite goes, and what to do about it. */
export function DoctorView({ store }: { store: Store }): VNode {
  const { results } = store
  return (
    <main class="wide">
      <div class="heading">
        <h1>What would make it faster</h1>
        <DiagnosisButton store={store} command="doctor" label="Examine" />
      </div>
      <DiagnosisStatus results={results} command="doctor" />
      {results.doctor?.files ? <Report report={results.doctor} /> : <p class="empty">No file has run yet.</p>}
    </main>
  )
}
