const MARKERS = { TEST: 'true', VITEST: 'true', NODE_ENV: 'test' }

/** Vite writes the last three while it resolves a config. */
const BORROWED = [...Object.keys(MARKERS), 'VITE_USER_NODE_ENV', 'BROWSER', 'BROWSER_ARGS']

// Instances may load at the same time, so the first borrows and the last gives back.
let borrowers = 0
let saved: [string, string | undefined][] = []

/** Tells config files and plugins that they are under test. */
export function markProcess(): void {
  for (const [name, value] of Object.entries(MARKERS)) process.env[name] ||= value
}

/** Marks the process only while `load` runs: Vite and plugins can learn `NODE_ENV` in no other way. */
export async function whileMarked<T>(load: () => Promise<T>): Promise<T> {
  if (borrowers++ === 0) saved = BORROWED.map(name => [name, process.env[name]])
  markProcess()
  try {
    return await load()
  } finally {
    if (--borrowers === 0) {
      for (const [name, value] of saved) {
        if (value === undefined) delete process.env[name]
        else process.env[name] = value
      }
    }
  }
}

/**
 * Shows the variables of `.env` files to global setup and reporters. The result takes them back, so that an edited file
 * is read again.
 */
export function exportVariables(variables: Record<string, unknown>): () => void {
  const added = Object.keys(variables).filter(
    name => typeof variables[name] === 'string' && process.env[name] === undefined,
  )
  for (const name of added) process.env[name] = variables[name] as string
  return () => {
    for (const name of added.splice(0)) if (process.env[name] === variables[name]) delete process.env[name]
  }
}
