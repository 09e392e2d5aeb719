import { useEffect, useState } from 'preact/hooks'

export const VIEWS = ['tests', 'timeline', 'doctor', 'coverage'] as const

/** What the address shows: a view, and the task or file that is open in it. */
export interface Route {
  view: (typeof VIEWS)[number]
  subject: string | undefined
}

export function linkTo(view: Route['view'], subject?: string): string {
  return `#${new URLSearchParams({ [view]: subject ?? '' }).toString().replace(/=$/, '')}`
}

function readRoute(): Route {
  const parameters = new URLSearchParams(location.hash.slice(1))
  const view = VIEWS.find(name => parameters.has(name)) ?? 'tests'
  return { view, subject: parameters.get(view) || undefined }
}

export function useRoute(): Route {
  const [route, setRoute] = useState(readRoute)
  useEffect(() => {
    const update = (): void => setRoute(readRoute())
    update()
    addEventListener('hashchange', update)
    return () => removeEventListener('hashchange', update)
  }, [])
  return route
}
