// Types for the names of Vitest's browser packages, which Tutti answers to without their being installed.
declare module '@vitest/browser' {
  export * from 'tutti/browser-provider'
}
declare module '@vitest/browser/context' {
  export * from 'tutti/browser'
}
declare module '@vitest/browser/matchers' {
  export * from 'tutti/browser'
}
declare module '@vitest/browser-playwright' {
  export * from 'tutti/browser-playwright'
}
declare module '@vitest/browser-playwright/context' {
  export * from 'tutti/browser'
}
declare module '@vitest/browser-preview' {
  export * from 'tutti/browser-preview'
}
declare module '@vitest/browser-preview/context' {
  export * from 'tutti/browser'
}
declare module '@vitest/browser-webdriverio' {
  export * from 'tutti/browser-webdriverio'
}
declare module '@vitest/browser-webdriverio/context' {
  export * from 'tutti/browser'
}
declare module '@vitest/browser/providers/playwright' {
  export * from 'tutti/browser-playwright'
}
declare module '@vitest/browser/providers/webdriverio' {
  export * from 'tutti/browser-webdriverio'
}
