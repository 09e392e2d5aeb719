import type { InstanceOptions } from '../../config/browser-types.js'
import { selectsProject } from '../../config/project-filter.js'
import type { Settings } from '../../config/resolved-types.js'
import type { GivenOptions } from '../../config/types.js'
import { invalidOption, overlay, toArray } from '../../config/values.js'

const BROWSER_KEYS = [
  'headless',
  'locators',
  'viewport',
  'testerHtmlPath',
  'screenshotDirectory',
  'screenshotFailures',
  'provider',
]
/** Before providers were functions, an instance held their options. */
const PROVIDER_KEYS = ['launch', 'context', 'connect', 'capabilities']

function selectInstances({ name: project, browser: { instances = [], name } }: Settings): InstanceOptions[] {
  const owner = project ? `Project "${project}"` : 'The config'
  if (instances.length === 0 && name) return [{ browser: name }]
  if (instances.length === 0)
    throw invalidOption(
      `${owner} enables the browser, but names none. Add: browser.instances: [{ browser: 'chromium' }]`,
    )
  const unnamed = instances.findIndex(({ browser }) => typeof browser !== 'string' || !browser)
  if (unnamed >= 0) throw invalidOption(`${owner} has no "browser" in entry ${unnamed} of "browser.instances".`)
  const selected = instances.filter(({ browser }) => !name || browser === name)
  if (selected.length > 0) return selected
  throw invalidOption(
    `${owner} has no instance of the browser "${name}". It has: ${instances.map(({ browser }) => browser).join(', ')}.`,
  )
}

/** The options of the projects that a browser project stands for, one for each instance. */
export function instanceOptions(test: GivenOptions, config: Settings, isRoot: boolean): GivenOptions[] {
  return selectInstances(config).flatMap(
    ({ browser, name = config.name ? `${config.name} (${browser})` : browser, ...options }) => {
      if (!selectsProject(config.project, [name, config.name, ...config.containers].filter(Boolean))) return []
      const pick = (wanted: (key: string) => boolean): object =>
        Object.fromEntries(Object.entries(options).filter(([key]) => wanted(key)))
      const own = overlay<GivenOptions>(test, {
        ...pick(key => !BROWSER_KEYS.includes(key) && !PROVIDER_KEYS.includes(key)),
        browser: {
          ...pick(key => BROWSER_KEYS.includes(key)),
          name: browser,
          providerOptions: pick(key => PROVIDER_KEYS.includes(key)),
        },
      })
      return {
        ...own,
        name: config.color ? { label: name, color: config.color } : name,
        // A provider is replaced whole, and not merged with its project's.
        browser: { ...own.browser, instances: undefined, provider: options.provider ?? config.browser.provider },
        setupFiles: [...toArray(test.setupFiles), ...toArray(options.setupFiles)],
        // The root's global setup runs in any case.
        globalSetup: [...(isRoot ? [] : toArray(test.globalSetup)), ...toArray(options.globalSetup)],
      }
    },
  )
}
