import { emitKeypressEvents, type Key } from 'node:readline'
import type { Writable } from 'node:stream'
import type { Vitest } from '../api/vitest.js'
import { colors } from '../text/colors.js'
import { Prompt, type Question } from './prompt.js'
import { watchCommands } from './watch-commands.js'

/** Any of these stops a run that is under way. */
const CANCEL_KEYS = ['space', 'c', ...watchCommands.flatMap(command => command.keys)]

function usage(): string {
  const { bold, dim } = colors()
  const rows = watchCommands.map(
    ({ keys, description }) =>
      `${dim('  press')} ${keys
        .slice(0, 2)
        .map(key => bold(key))
        .join(dim(' or '))} ${dim(`to ${description}`)}`,
  )
  return `\n${bold('  Watch Usage')}\n${rows.join('\n')}\n`
}

class Keyboard {
  #prompt: Pick<Prompt, 'press'> | undefined

  constructor(
    private readonly vitest: Vitest,
    private readonly input: NodeJS.ReadStream,
    private readonly output: Writable,
  ) {}

  setRaw(isRaw: boolean): void {
    if (this.input.isTTY) this.input.setRawMode(isRaw)
  }

  readonly press = (text: string | undefined, key: Key = {}): void => {
    if (this.#prompt) this.#prompt.press(text, key)
    else this.#act(key).catch(error => this.vitest.logger.printError(error))
  }

  async #act({ name = '', ctrl }: Key): Promise<void> {
    const { vitest } = this
    // A terminal in raw mode sends no signals, so these two keys are ours to turn into them.
    if (ctrl && name === 'z' && process.platform !== 'win32') return this.#suspend()
    if (ctrl && (name === 'c' || name === 'd')) return this.#interrupt()
    if (ctrl) return
    if (name === 'h') return vitest.logger.log(usage())
    if (vitest.runningPromise && name !== 'q')
      return CANCEL_KEYS.includes(name) ? vitest.cancelCurrentRun('keyboard-input') : undefined
    await watchCommands.find(command => command.keys.includes(name))?.run(vitest, this.#ask, this.#choose)
  }

  readonly #ask = async (question: Question): Promise<string | undefined> => {
    const prompt = new Prompt(question, this.output)
    this.#prompt = prompt
    return prompt.answer.finally(() => (this.#prompt = undefined))
  }

  readonly #choose = (keys: string[]): Promise<string | undefined> =>
    new Promise(answer => {
      const press: Prompt['press'] = (_, { name = '', ctrl }) => {
        const backsOut = name === 'escape' || (ctrl && name === 'c')
        if (!backsOut && (ctrl || !keys.includes(name))) return
        this.#prompt = undefined
        answer(backsOut ? undefined : name)
      }
      this.#prompt = { press }
    })

  async #interrupt(): Promise<void> {
    const { vitest } = this
    if (vitest.runningPromise && !vitest.isCancelling) {
      vitest.logger.log(colors().red('Cancelling test run. Press CTRL+c again to exit forcefully.\n'))
      return vitest.cancelCurrentRun('keyboard-input')
    }
    if (vitest.embedded) await vitest.close()
    else process.kill(process.pid, 'SIGINT')
  }

  #suspend(): void {
    this.setRaw(false)
    process.once('SIGCONT', () => this.setRaw(true))
    // The whole group, since a package manager may stand between the shell and us.
    process.kill(0, 'SIGTSTP')
  }
}

/** Makes an instance obey the keys of watch mode. The returned function, or closing the instance, ends that. */
export function registerConsoleShortcuts(
  vitest: Vitest,
  stdin: NodeJS.ReadStream | undefined = process.stdin,
  stdout: NodeJS.WriteStream | Writable = process.stdout,
): () => void {
  const keyboard = new Keyboard(vitest, stdin, stdout)
  emitKeypressEvents(stdin)
  keyboard.setRaw(true)
  stdin.on('keypress', keyboard.press).resume()
  const release = (): void => {
    stdin.off('keypress', keyboard.press).pause()
    keyboard.setRaw(false)
  }
  vitest.onClose(release)
  return release
}
