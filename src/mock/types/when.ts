import type { Procedure } from './mock.js'

/** The options of `vi.when`. */
export interface WhenOptions<Fn extends Procedure = Procedure> {
  /** What a call without an answer does: run the mock's earlier implementation (the default), throw, or run this. */
  onUnmatched?: 'passthrough' | 'throw' | Fn | undefined
}

/** The options of one answer. */
export interface AnswerOptions {
  /** How many calls get it. The default is all. */
  times?: number | undefined
}

/** Gives a mock its answers by argument. Disposing of it puts the earlier implementation back. */
export interface When<Fn extends Procedure> extends Disposable {
  /** Selects the calls whose arguments deeply equal these. */
  calledWith: (...args: Parameters<Fn>) => WhenCalledWith<Fn>
}

/** A chain in which calls are selected. Of their answers, the newest that is not used up is given. */
export interface WhenCalledWith<Fn extends Procedure> extends When<Fn> {
  /** They return the value. */
  thenReturn: (value: ReturnType<Fn>, options?: AnswerOptions) => WhenCalledWith<Fn>
  /** One of them returns the value. */
  thenReturnOnce: (value: ReturnType<Fn>) => WhenCalledWith<Fn>
  /** They return a promise of the value. */
  thenResolve: (value: Awaited<ReturnType<Fn>>, options?: AnswerOptions) => WhenCalledWith<Fn>
  /** One of them returns a promise of the value. */
  thenResolveOnce: (value: Awaited<ReturnType<Fn>>) => WhenCalledWith<Fn>
  /** They throw the value. */
  thenThrow: (value: unknown, options?: AnswerOptions) => WhenCalledWith<Fn>
  /** One of them throws the value. */
  thenThrowOnce: (value: unknown) => WhenCalledWith<Fn>
  /** They return a promise that is rejected with the value. */
  thenReject: (value: unknown, options?: AnswerOptions) => WhenCalledWith<Fn>
  /** One of them returns a promise that is rejected with the value. */
  thenRejectOnce: (value: unknown) => WhenCalledWith<Fn>
}
