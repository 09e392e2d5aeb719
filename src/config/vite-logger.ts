import type { Logger as ViteLogger, LoggerOptions, LogLevel, LogType } from 'vite'

const RANKS: Record<LogLevel, number> = { silent: 0, error: 1, warn: 2, info: 3 }

/** A logger for Vite that prints through an instance's own. */
export function createViteLogger(
  output: Record<'log' | 'warn' | 'error', (message: string) => void>,
  level: LogLevel = 'info',
  options: LoggerOptions = {},
): ViteLogger {
  const warned = new Set<string>()
  const logged = new WeakSet<object>()
  const print = (type: LogType, message: string): void => {
    if (RANKS[level] >= RANKS[type])
      output[type === 'info' ? 'log' : type](options.prefix ? `${options.prefix} ${message}` : message)
  }
  const logger: ViteLogger = {
    hasWarned: false,
    info: message => print('info', message),
    warn(message) {
      logger.hasWarned = true
      print('warn', message)
    },
    warnOnce(message) {
      if (!warned.has(message)) logger.warn(message)
      warned.add(message)
    },
    error(message, details) {
      if (details?.error) logged.add(details.error)
      print('error', message)
    },
    hasErrorLogged: error => logged.has(error),
    // The screen belongs to the reporters.
    clearScreen() {},
  }
  return logger
}
