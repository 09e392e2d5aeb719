/** What a step of a browser test is. */
export type BrowserTraceEntryKind = 'action' | 'expect' | 'mark' | 'lifecycle'

/** Options of `mark`. */
export interface MarkOptions {
  /** A stack trace whose first frame is shown as the mark's source. */
  stack?: string
  /** How the trace view shows it. The default is `mark`. */
  kind?: BrowserTraceEntryKind
}

/** Which tests get a trace, and whether each step or only the end gets a snapshot. */
export type BrowserTraceViewRecordingMode = 'on' | 'failure-only' | 'off'

/** What is recorded for the trace view. */
export interface BrowserTraceViewOptions {
  /**
   * `true` is the mode `on`, and `false` is `off`.
   * @deprecated Use `mode`.
   */
  enabled?: boolean
  /** `on` records the DOM at each step of every test. `failure-only` records the steps of a failed test, and its last DOM. */
  mode?: BrowserTraceViewRecordingMode
  /** Records the pixels of canvases. */
  recordCanvas?: boolean
  /** Records the pixels of images that came from an address. */
  inlineImages?: boolean
  /** Records the accessibility tree beside the DOM. It is on by default. */
  ariaSnapshot?: boolean
}

/** A document or a shadow root. `sheets` are indexes of the trace's style sheets. */
export interface TracedRoot {
  sheets: number[]
  children: TracedNode[]
}

export interface TracedElement {
  tag: string
  /** Left out for HTML. */
  namespace?: string
  attributes: [name: string, value: string][]
  children: TracedNode[]
  shadow?: TracedRoot
  /** What a field holds, which its attributes do not tell. */
  state?: { value?: string; checked?: boolean; indeterminate?: boolean; selected?: boolean }
  scroll?: [left: number, top: number]
  /** Set if it is in the top layer. */
  layer?: 'modal' | 'popover'
  /** Set on what the step was aimed at. */
  isTarget?: true
}

export type TracedNode = string | TracedElement

/** The page at one moment. */
export interface DomSnapshot extends TracedRoot {
  width: number
  height: number
  aria?: string
}

export interface TraceEntry {
  name: string
  kind: BrowserTraceEntryKind
  /** A step that never ended has none. */
  status?: 'pass' | 'fail'
  /** In milliseconds since the attempt began. */
  startTime: number
  duration: number
  location?: { file: string; line: number; column: number }
  /** The locator that it was aimed at. */
  locator?: string
  /** The index of the page as the step left it. */
  snapshot?: number
}

/** The `data` of a trace's artifact: one attempt of a test. */
export interface BrowserTrace {
  version: 1
  retry: number
  repeats: number
  entries: TraceEntry[]
  snapshots: DomSnapshot[]
  /** The text of each style sheet, once. */
  sheets: string[]
}

/** Elements that run code, load something or leave the page. They are neither recorded nor shown. */
export const ACTIVE_ELEMENTS = /^(?:.*:)?(?:script|noscript|link|meta|base|style|source|track)$/i
/** Elements that hold another document. A box of their size stands for them. */
export const EMBEDDING_ELEMENTS = /^(?:.*:)?(?:iframe|frame|fencedframe|object|embed)$/i
