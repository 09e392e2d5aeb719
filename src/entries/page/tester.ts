import { entries, harness } from '../../harness/resident.js'
import { startTester } from '../../page/tester.js'

startTester(harness, entries)
