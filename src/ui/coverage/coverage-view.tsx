import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import type { PageResults } from '../../model/page-results.js'
import { remember } from '../../model/remember.js'
import {
  COVERAGE_METRICS,
  type CoverageCounts,
  type PageCoverage,
  type PageCoveredFile,
} from '../../model/results-page.js'
import { FirstFew } from '../first-few.js'
import { capitalize, counted, formatCount } from '../format.js'
import { linkTo } from '../route.js'
import { type LineMark, Source } from '../source.js'
import { LineTests } from './line-tests.js'

type Metric = keyof CoverageCounts
type Count = CoverageCounts[Metric]

/** Rounded down, so that only all is 100. */
function percentOf([covered, total]: Count): number {
  return total === 0 ? 100 : Math.floor((1000 * covered) / total) / 10
}

function gradeOf(percent: number): string {
  if (percent >= 80) return 'passed'
  return percent >= 50 ? 'partial' : 'failed'
}

function Gauge({ count }: { count: Count }): VNode {
  const percent = percentOf(count)
  return (
    <span class="gauge">
      <i class={gradeOf(percent)} style={{ width: `${percent}%` }} />
    </span>
  )
}

function Tiles({ files }: { files: PageCoveredFile[] }): VNode {
  return (
    <dl class="tiles">
      {COVERAGE_METRICS.map(metric => {
        const count = files.reduce<Count>(
          ([covered, total], { counts }) => [covered + counts[metric][0], total + counts[metric][1]],
          [0, 0],
        )
        return (
          <div key={metric} class="card">
            <dt>{capitalize(metric)}</dt>
            <dd>
              {percentOf(count)}% <small>{count.map(formatCount).join(' of ')}</small>
              <Gauge count={count} />
            </dd>
          </div>
        )
      })}
    </dl>
  )
}

function FileTable({ files }: { files: PageCoveredFile[] }): VNode {
  const [order, setOrder] = useState<Metric | 'file'>('file')
  const sorted =
    order === 'file' ? files : files.toSorted((a, b) => percentOf(a.counts[order]) - percentOf(b.counts[order]))
  return (
    <FirstFew items={sorted} step={200}>
      {shown => (
        <table class="card covered">
          <thead>
            <tr>
              {(['file', ...COVERAGE_METRICS] as const).map(name => (
                <th
                  key={name}
                  class={name === 'file' ? undefined : 'number'}
                  aria-sort={name === order ? 'ascending' : undefined}
                >
                  <button class="plain" onClick={() => setOrder(name)}>
                    {capitalize(name)}
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map(({ path, counts }) => (
              <tr key={path}>
                <td class="path">
                  <a href={linkTo('coverage', path)}>{path}</a>
                </td>
                {COVERAGE_METRICS.map(metric => (
                  <td key={metric} class="number" title={counts[metric].join(' of ')}>
                    {percentOf(counts[metric])}%<Gauge count={counts[metric]} />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </FirstFew>
  )
}

/** A line never ran if nothing but punctuation is left of it beside the pieces that did not. */
function marksOf({ source, hits, partial, missed }: PageCoveredFile): (line: number) => LineMark {
  const lines = source.split(/\r?\n/)
  const byLine = new Map<number, [number, number][]>()
  for (const [line, from, to] of missed) remember(byLine, line, () => []).push([from, to])
  return line => {
    const margin = line in hits ? `${hits[line]}×` : undefined
    const pieces = byLine.get(line) ?? []
    const isMissed = (column: number): boolean => pieces.some(([from, to]) => from <= column && column < to)
    const isWholly = pieces.length > 0 && [...lines[line - 1].matchAll(/\w+/g)].every(({ index }) => isMissed(index))
    if (hits[line] === 0 || (isWholly && !hits[line])) return { kind: 'failed', margin }
    return { kind: pieces.length > 0 || partial.includes(line) ? 'partial' : undefined, margin, pieces }
  }
}

/** Adds to each line's mark the tests that ran it, where those are known. */
function withTests(mark: (line: number) => LineMark, { ranBy }: PageCoveredFile, results: PageResults): typeof mark {
  if (!ranBy) return mark
  const idsOf = new Map<number, string[]>()
  for (const [lines, tests] of ranBy) {
    const ids = tests.map(index => results.coverage!.testIds![index])
    for (const line of lines) idsOf.set(line, ids)
  }
  return line => {
    const [own, ids] = [mark(line), idsOf.get(line)]
    const isShown = ids?.length && own.margin
    return {
      ...own,
      aside: isShown ? <LineTests line={line} ids={ids} results={results} /> : <span class="line-tests" />,
    }
  }
}

function PartialNote({ isPartial }: Pick<PageCoverage, 'isPartial'>): VNode | null {
  if (!isPartial) return null
  return <p class="notice">This coverage is partial: it comes from a run of only some tests. Run all for the whole.</p>
}

function CoveredFile({ file, results }: { file: PageCoveredFile; results: PageResults }): VNode {
  const { path, source } = file
  return (
    <main class="wide">
      <nav class="crumbs" aria-label="Place">
        <a href={linkTo('coverage')}>Coverage</a>
      </nav>
      <h1>{path}</h1>
      <PartialNote isPartial={results.coverage!.isPartial} />
      <Tiles files={[file]} />
      <div class="card counted">
        <Source text={source.trimEnd()} mark={withTests(marksOf(file), file, results)} />
      </div>
      <ul class="legend">
        <li>
          <i class="failed" />
          Never ran
        </li>
        <li>
          <i class="partial" />A part never ran, or a branch was never taken
        </li>
      </ul>
    </main>
  )
}

export function CoverageView({ results, path }: { results: PageResults; path?: string }): VNode {
  const { coverage } = results
  if (!coverage)
    return (
      <main>
        <p class="empty">There is no coverage to show. Run with --coverage to collect it.</p>
      </main>
    )
  const { files, href, isPartial } = coverage
  const file = files.find(one => one.path === path)
  if (file) return <CoveredFile key={path} file={file} results={results} />
  return (
    <main class="wide">
      <div class="heading">
        <h1>Coverage</h1>
        {href && (
          <a href={href} target="_blank">
            Open the provider's report
          </a>
        )}
      </div>
      <p class="facts">{counted(files.length, 'file')}</p>
      <PartialNote isPartial={isPartial} />
      {files.length > 0 && (
        <>
          <Tiles files={files} />
          <FileTable files={files} />
        </>
      )}
    </main>
  )
}
