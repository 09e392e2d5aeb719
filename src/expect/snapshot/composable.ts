import { flagsOf } from '../check.js'
import type { AsyncExpectationResult, MatcherState, SyncExpectationResult } from '../types/matcher.js'
import { snapshotClient } from './client.js'
import { inlineRequest, requestFor, storedRequest } from './requests.js'
import type { AssertOptions, DomainSnapshotAdapter } from './types.js'

function request(state: MatcherState, received: unknown): AssertOptions {
  return requestFor(flagsOf(state.assertion), received)
}

function domainRequest<Captured, Expected>(
  state: MatcherState,
  domain: DomainSnapshotAdapter<Captured, Expected>,
  received: unknown,
): AssertOptions {
  const captured = domain.capture(received)
  return {
    ...request(state, domain.render(captured)),
    compare: stored => domain.match(captured, domain.parseExpected(stored)),
  }
}

/** The snapshot matchers as parts for custom ones. Call each with the custom matcher's `this`. */
export const Snapshots = {
  /** Compares with the snapshot file. */
  toMatchSnapshot(
    this: MatcherState,
    received: unknown,
    propertiesOrHint?: object | string,
    hint?: string,
  ): SyncExpectationResult {
    return snapshotClient.match(storedRequest(request(this, received), propertiesOrHint, hint))
  },
  /** Compares with the last argument of the custom matcher's call. */
  toMatchInlineSnapshot(
    this: MatcherState,
    received: unknown,
    propertiesOrSnapshot?: object | string,
    snapshotOrHint?: string,
    hint?: string,
  ): SyncExpectationResult {
    return snapshotClient.match(inlineRequest(request(this, received), propertiesOrSnapshot, snapshotOrHint, hint))
  },
  /** Compares with the content of a file. */
  toMatchFileSnapshot(this: MatcherState, received: unknown, filepath: string, hint?: string): AsyncExpectationResult {
    return snapshotClient.matchRaw({ ...request(this, received), rawSnapshot: { file: filepath }, message: hint })
  },
  /** Compares with the snapshot file, in a snapshot language of your own. */
  toMatchDomainSnapshot<Captured, Expected>(
    this: MatcherState,
    domain: DomainSnapshotAdapter<Captured, Expected>,
    received: unknown,
  ): SyncExpectationResult {
    return snapshotClient.match(domainRequest(this, domain, received))
  },
  /** Compares with an inline snapshot, in a snapshot language of your own. */
  toMatchDomainInlineSnapshot<Captured, Expected>(
    this: MatcherState,
    domain: DomainSnapshotAdapter<Captured, Expected>,
    received: unknown,
    inlineSnapshot?: string,
  ): SyncExpectationResult {
    return snapshotClient.match({ ...domainRequest(this, domain, received), isInline: true, inlineSnapshot })
  },
}
