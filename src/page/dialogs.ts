/** A dialog would block the page, and so the whole run. */
export function disarmDialogs(): void {
  for (const [name, answer] of Object.entries({ alert: undefined, confirm: false, prompt: null, print: undefined })) {
    Reflect.set(globalThis, name, () => {
      console.warn(
        `${name}() would block the page, so it did nothing. Mock it: vi.spyOn(window, '${name}').mockReturnValue(…)`,
      )
      return answer
    })
  }
}
