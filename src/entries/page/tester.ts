import { startTester } from '../../page/tester.js'
import { entries, harness } from '../../harness/resident.js'

startTester(harness, entries)
