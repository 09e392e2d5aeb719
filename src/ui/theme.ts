const KEY = 'tutti-theme'

/** A browser may refuse storage to a page that was opened from a file. */
function withStorage(use: (storage: Storage) => void): void {
  try {
    use(localStorage)
  } catch {
    // The choice then lasts as long as the page.
  }
}

export function restoreTheme(): void {
  withStorage(storage => (document.documentElement.dataset.theme = storage.getItem(KEY) ?? ''))
}

/** Until this is called, the theme follows the system's. */
export function switchTheme(): void {
  const { dataset } = document.documentElement
  const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches
  const theme = isDark ? 'light' : 'dark'
  dataset.theme = theme
  withStorage(storage => storage.setItem(KEY, theme))
}
