import type { PageHostCalls, PageJob, PageModule, Size, TesterCalls } from '../model/page-protocol.js'

/** What the outer page gives to the frame that runs a file. Its values belong to the outer page's realm. */
export interface FrameLink {
  host: Omit<PageHostCalls, 'fetch'>
  /** The modules that the host has delivered in this run, which all frames share. */
  modules: Map<string, PageModule>
  /** Adds a module and its imports to `modules`. */
  fetch: (id: string) => Promise<void>
  /** Call it before anything that may use the mouse. */
  admitPointer: () => void
  resizeFrame: (size: Size) => Promise<void>
}

export type FrameJob = Omit<PageJob, 'modules'>

/** What a frame gives to the outer page. */
export interface Tester extends Omit<TesterCalls, 'runFile'> {
  runFile: (job: FrameJob, link: FrameLink) => ReturnType<TesterCalls['runFile']>
}

/** The frame's window has its `Tester` under this key. */
export const TESTER: unique symbol = Symbol.for('tutti:tester')
