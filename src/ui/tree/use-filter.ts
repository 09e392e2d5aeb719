import { useState } from 'preact/hooks'
import { type Filter, NO_FILTER } from './rows.js'

const KEY = `tutti-filter:${location.pathname}`

function restoreFilter(): Filter {
  try {
    return { ...NO_FILTER, ...(JSON.parse(sessionStorage.getItem(KEY) ?? '{}') as Partial<Filter>) }
  } catch {
    return NO_FILTER
  }
}

/** The filter of the tree, which lasts as long as the browser's tab. */
export function useFilter(): [Filter, (filter: Filter) => void] {
  const [filter, setFilter] = useState(restoreFilter)
  const change = (next: Filter): void => {
    setFilter(next)
    try {
      sessionStorage.setItem(KEY, JSON.stringify(next))
    } catch {
      // In a sandbox the page has no storage, and the filter lasts until it is loaded again.
    }
  }
  return [filter, change]
}
