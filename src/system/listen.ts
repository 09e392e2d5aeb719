import { once } from 'node:events'
import type { Server } from 'node:http'
import { type AddressInfo, isIPv6 } from 'node:net'

const PORTS_TO_TRY = 100

export interface ListenOptions {
  /** Without it, every address. */
  host: string | undefined
  port: number
  /** Whether a port that is in use is an error, and not a reason to try the next. */
  strictPort: boolean | undefined
  /** Makes the error for the last port that was tried. */
  refusal: (port: number, cause: NodeJS.ErrnoException) => Error
}

export async function listen(
  server: Server,
  { host, port: first, strictPort, refusal }: ListenOptions,
): Promise<AddressInfo> {
  for (let port = first; ; port++) {
    try {
      await once(server.listen(port, host), 'listening')
      return server.address() as AddressInfo
    } catch (error) {
      const cause = error as NodeJS.ErrnoException
      if (cause.code !== 'EADDRINUSE' || strictPort || port >= first + PORTS_TO_TRY) throw refusal(port, cause)
    }
  }
}

/** How a URL names a server on this machine that listens on the address. */
export function hostNameOf(address: string): string {
  if (address === '::' || address === '0.0.0.0') return 'localhost'
  return isIPv6(address) ? `[${address}]` : address
}
