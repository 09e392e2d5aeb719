import { TuttiError } from '../model/error.js'
import { recordedFile, type Recording } from '../model/recording.js'
import type { StoredRuns } from '../model/stored-runs.js'
import type { FileIds } from './file-ids.js'
import { recordDurations } from './plans.js'
import type { Projects, Specification } from './project.js'
import { replay } from './replay.js'
import type { RunContext, RunPlan } from './test-run.js'

function specificationOf(recording: Recording, { projects }: Projects, ids: FileIds): Specification {
  const { name, filepath, pool, meta, projectName = '' } = recordedFile(recording)
  const project = projects.find(one => one.name === projectName)
  const label = meta.__vitest_label__
  if (project)
    return project.createSpecification(
      filepath,
      undefined,
      pool,
      label && ids.idOf(project, filepath, pool ?? '', label),
    )
  throw new TuttiError(
    'TUTTI_UNKNOWN_PROJECT',
    `A blob report holds ${name} of the project "${projectName}", which this config does not define.`,
  )
}

/** The files of some stored runs, and the plan that shows them as one run. */
export function planMerge(
  stored: StoredRuns,
  workspace: Projects,
  context: RunContext,
  ids: FileIds,
): { specifications: Specification[]; plan: RunPlan } {
  const { state, snapshot } = context
  const specifications = stored.recordings.map(recording => specificationOf(recording, workspace, ids))
  const plan: RunPlan = {
    inherited: stored.notRun.map(error => ({ kind: 'not-run', error })),
    async arrange(asked) {
      return asked
    },
    begin() {
      state.blobs = stored
      for (const error of stored.errors) state.errorsSet.add(error)
      for (const leak of stored.leaks) state.leakSet.add(leak)
      snapshot.restore(stored.snapshots)
    },
    async execute({ sink }) {
      for (const [index, recording] of stored.recordings.entries()) replay(recording, specifications[index], sink)
    },
    learn(ended, isInterrupted) {
      if (!isInterrupted) recordDurations(context, ended)
    },
  }
  return { specifications, plan }
}
