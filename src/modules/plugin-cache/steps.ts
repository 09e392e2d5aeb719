import type { DevEnvironment, Plugin } from 'vite'
import { remember } from '../../model/remember.js'
import type { Origin } from './origins.js'

export interface StepContext {
  environment: DevEnvironment
  getCombinedSourcemap: () => unknown
}

/** One call of a known plugin's `transform`. */
export interface Step {
  origin: Origin
  name: string
  context: StepContext
  code: string
  options: { moduleType?: string } | undefined
  run: (context: StepContext) => unknown
}

/** Takes the steps for one module, in the place of the plugins. */
export type TakeStep = (step: Step) => Promise<unknown>

type Handler = (this: StepContext, code: string, id: string, options?: { moduleType?: string }) => unknown

/** By environment, and then by id. */
const takers = new WeakMap<object, Map<string, TakeStep>>()

/** Call it as soon as the plugin is made. What another plugin wraps around the hook then still runs for each module. */
export function divertSteps(plugin: Plugin, origin: Origin): void {
  const divert = (original: Handler): Handler =>
    function (code, id, options) {
      const run = (context: StepContext): unknown => original.call(context, code, id, options)
      const take = takers.get(this?.environment)?.get(id)
      return take?.({ origin, name: plugin.name, context: this, code, options, run }) ?? run(this)
    }
  const owner = plugin as { transform?: Handler | { handler: Handler } }
  if (typeof owner.transform === 'function') owner.transform = divert(owner.transform)
  else if (owner.transform) owner.transform.handler = divert(owner.transform.handler)
}

export async function withStepTaker<T>(
  environment: DevEnvironment,
  id: string,
  taker: TakeStep,
  work: () => Promise<T>,
): Promise<T> {
  const byId = remember(takers, environment, () => new Map())
  byId.set(id, taker)
  try {
    return await work()
  } finally {
    if (byId.get(id) === taker) byId.delete(id)
  }
}
