/** A full path of Windows, as Tutti writes paths. Any other text stays as it is: elsewhere, a name may have a backslash. */
export function withSlashes(path: string): string {
  return /^(?:[a-z]:|\\)\\/i.test(path) ? path.replaceAll('\\', '/') : path
}
