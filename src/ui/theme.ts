const KEY = 'tutti-theme'

/** A browser may refuse storage to a page that was opened from a file. */
function withStorage(use: (storage: Storage) => void): void {
  try {
    use(localStorage)
  } catch {
    // The choice then lasts as long as the page.
  }
}

/** A theme that the config chose is in the document already. */
export function restoreTheme(): void {
  if (document.documentElement.dataset.theme) return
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
