const FLAGS = new Set<PropertyKey>(['DEV', 'PROD', 'SSR'])

/** `import.meta.env`: a view of `process.env`, whichever object that is by now, in which Vite's flags are booleans. */
export function createMetaEnv(): Record<string, unknown> {
  const owner = process
  const read = (key: PropertyKey): unknown => (FLAGS.has(key) ? !!owner.env[key as string] : owner.env[key as string])
  return new Proxy(
    {},
    {
      get: (_, key) => read(key),
      set(_, key, value) {
        if (typeof key === 'string') owner.env[key] = FLAGS.has(key) ? (value ? '1' : '') : value
        return true
      },
      has: (_, key) => key in owner.env,
      deleteProperty: (_, key) => Reflect.deleteProperty(owner.env, key),
      ownKeys: () => Object.keys(owner.env),
      getOwnPropertyDescriptor: (_, key) =>
        Object.hasOwn(owner.env, key)
          ? { value: read(key), writable: true, enumerable: true, configurable: true }
          : undefined,
      defineProperty: (_, key, descriptor) => Reflect.set(owner.env, key, descriptor.value),
    },
  )
}
