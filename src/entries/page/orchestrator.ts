import { startOrchestrator } from '../../page/orchestrator.js'

startOrchestrator()
