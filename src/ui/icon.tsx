import type { VNode } from 'preact'
import type { PageState } from '../model/results-page.js'

const PATHS = {
  passed: 'M3 8.5l3.2 3.2L13 4.8',
  failed: 'M4 4l8 8M12 4l-8 8',
  skipped: 'M4.5 8h7',
  running: 'M8 3a5 5 0 1 1-5 5',
  pending: 'M8 4.5a3.5 3.5 0 1 0 0 7a3.5 3.5 0 1 0 0-7',
  flaky: 'M2.5 10l3-5l5 6l3-5',
  chevron: 'M6 4l4 4l-4 4',
  play: 'M5 3.2v9.6L12.5 8z',
  stop: 'M4 4h8v8H4z',
  theme: 'M8 2a6 6 0 1 0 0 12A6 6 0 1 0 8 2v12M8 5h5M8 8h6M8 11h5',
  link: 'M6.5 9.5l3-3M7 4.5l1-1a3 3 0 0 1 4.5 4.5l-1 1M9 11.5l-1 1A3 3 0 0 1 3.5 8l1-1',
}

export function Icon({ name }: { name: keyof typeof PATHS }): VNode {
  return (
    <svg class={`icon ${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  )
}

/** A state has a shape and a name as well as a colour. */
export function StateIcon({ state }: { state: PageState }): VNode {
  return (
    <span class="state" role="img" aria-label={state}>
      <Icon name={state} />
    </span>
  )
}
