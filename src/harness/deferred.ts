// For a page, whose actions end in a later task just as deferred assertions do.
export { observedPromise, relocate } from '../expect/deferred.js'
export { waitingFor } from '../runner/waiting.js'
