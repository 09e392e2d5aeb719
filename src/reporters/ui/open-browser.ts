import { spawn } from 'node:child_process'

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
}

function commandFor(browser: string | undefined): string[] {
  if (!browser) return OPENERS[process.platform] ?? ['xdg-open']
  // On macOS the variable usually names an application.
  return process.platform === 'darwin' && !browser.includes('/') ? ['open', '-a', browser] : [browser]
}

/** Opens an address in the program that `BROWSER` names, or else in the user's browser. */
export function openBrowser(url: string, onError: (error: Error) => void): void {
  const { BROWSER } = process.env
  if (BROWSER === 'none') return
  const [program, ...args] = commandFor(BROWSER)
  spawn(program, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', onError)
    .unref()
}
