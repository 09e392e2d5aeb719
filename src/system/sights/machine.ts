import os from 'node:os'

// Taken before a worker wraps them.
const { cpus, networkInterfaces, userInfo, hostname, release, totalmem, availableParallelism, getPriority } = os
const { version, machine } = os
const { getuid, geteuid, getgid, getegid, getgroups, constrainedMemory } = process
const { stringify } = JSON

/** The functions of `os` and `process` that tell about the machine, and give the same until it changes. */
export const MACHINE: Record<string, (() => unknown) | undefined> = {
  cpus: () => cpus().map(({ model }) => model),
  availableParallelism,
  getPriority,
  hostname,
  machine,
  networkInterfaces,
  release,
  totalmem,
  userInfo,
  version,
  constrainedMemory,
  getuid,
  geteuid,
  getgid,
  getegid,
  getgroups,
}

export function describeMachine(name: string): string {
  return stringify(MACHINE[name]?.()) ?? ''
}
