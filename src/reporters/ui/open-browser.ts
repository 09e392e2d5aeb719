import { spawn } from 'node:child_process'

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = { darwin: ['open'], win32: ['rundll32', 'url.dll,FileProtocolHandler'] }

/** Opens an address in the program that `BROWSER` names, or else in the user's browser. */
export function openBrowser(url: string, onError: (error: Error) => void): void {
  const { BROWSER } = process.env
  if (BROWSER === 'none') return
  // On macOS the variable usually names an application.
  const named = BROWSER && (process.platform === 'darwin' && !BROWSER.includes('/') ? ['open', '-a', BROWSER] : [BROWSER])
  const [program, ...args] = named || (OPENERS[process.platform] ?? ['xdg-open'])
  spawn(program, [...args, url], { stdio: 'ignore', detached: true }).on('error', onError).unref()
}
