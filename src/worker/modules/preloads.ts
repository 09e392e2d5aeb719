const PRELOAD_FLAG = /(?:^|[\s"])(?:-r|--require|--import|--(?:experimental[-_])?loader)(?:[\s="]|$)/

/** Whether code ran before the worker's own, and so may have hooked Node's loaders in ways that cannot be seen. */
export const hasPreloads: boolean = PRELOAD_FLAG.test(`${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS}`)
