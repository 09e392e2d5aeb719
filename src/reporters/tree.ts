import { DefaultReporter } from './default.js'

/** Prints each file as a tree of its suites and tests. */
export class TreeReporter extends DefaultReporter {
  /** It lists every test, however many files run. */
  protected override verbose = true
  /** It lists the tests of modules that passed too. */
  override renderSucceed = true
}
