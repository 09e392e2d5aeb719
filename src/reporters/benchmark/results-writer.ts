import type { Reporter } from '../../api/extensions/reporter.js'
import type { Vitest } from '../../api/vitest.js'
import { deliverReport } from '../output-file.js'
import { measuredGroups, printResults } from './results-file.js'

/**
 * Writes the file of `outputJson`, whichever reporters print. A run that is cut short or measures nothing leaves an
 * earlier file as it is.
 */
export function resultsWriter(vitest: Vitest, path: string): Reporter {
  return {
    onTestRunEnd(_modules, _errors, reason) {
      const files = vitest.state.getFiles()
      if (reason !== 'interrupted' && files.some(file => measuredGroups(file).length > 0))
        deliverReport(vitest, 'Benchmark', path, printResults(files))
    },
  }
}
