import type { BrowserCommand, BrowserProviderOption } from './browser-types.js'

/** Gives a command its types. */
export function defineBrowserCommand<Payload extends unknown[]>(
  command: BrowserCommand<Payload>,
): BrowserCommand<Payload> {
  return command
}

/** Makes a provider of your own. It opens the pages, in which events are then simulated. */
export function defineBrowserProvider<Options extends object = object>(
  provider: Omit<BrowserProviderOption<Options>, 'options'> & { options?: Options },
): BrowserProviderOption {
  return { ...provider, options: provider.options ?? {} }
}
