import { DefaultReporter } from './default.js'

/** Prints each file as a tree of its suites and tests. */
export class TreeReporter extends DefaultReporter {
  protected override verbose = true
  override renderSucceed = true
}
