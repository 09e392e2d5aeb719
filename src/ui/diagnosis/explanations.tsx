import type { VNode } from 'preact'
import { describeCause } from '../../text/describe-cause.js'
import type { Explanation, TestPlace } from '../../model/explanation.js'
import type { PageResults } from '../../model/page-results.js'
import { FirstFew } from '../first-few.js'
import { linkTo } from '../route.js'
import { ENDINGS } from './controls.js'

function Place({ place: { file, name, project = '' }, results }: { place: TestPlace; results: PageResults }): VNode {
  const module = [...results.modules.values()].find(one => one.name === file && one.project === project)
  const rest = name === null ? '' : ` > ${name}`
  const text = (file + rest).replaceAll(' > ', ' › ')
  return module ? <a href={linkTo('tests', module.id + rest)}>{text}</a> : <span>{text}</span>
}

function Card({ explanation, results }: { explanation: Explanation; results: PageResults }): VNode {
  const { cause, by, state, note, rerun } = explanation
  return (
    <div class="card padded explanation">
      <h3>
        <span class="badge">{cause}</span> <Place place={explanation} results={results} />
      </h3>
      <p>{describeCause(explanation)}</p>
      {by.length > 0 && (
        <FirstFew items={by} step={10}>
          {shown => (
            <ul>
              {shown.map((place, index) => (
                <li key={index}>
                  <Place place={place} results={results} />
                </li>
              ))}
            </ul>
          )}
        </FirstFew>
      )}
      {state.length > 0 && (
        <p>
          Left behind: <code>{state.join('; ')}</code>
        </p>
      )}
      {note && <p>{note}</p>}
      <pre>{rerun}</pre>
    </div>
  )
}

/** What `explain` has found. */
export function Explanations({ results }: { results: PageResults }): VNode | null {
  if (!results.explained) return null
  const { explanations, reason } = results.explained
  return (
    <section aria-label="Causes">
      <h2>Causes</h2>
      {reason !== 'finished' && <p class="facts">{ENDINGS[reason]}</p>}
      {explanations.length === 0 && <p class="facts">No failure of the latest run belongs to a test or a file.</p>}
      <FirstFew items={explanations} step={10}>
        {shown => shown.map((one, index) => <Card key={index} explanation={one} results={results} />)}
      </FirstFew>
    </section>
  )
}
