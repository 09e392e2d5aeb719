import { resolve } from 'pathe'
import { repeatedOptions } from '../config/command-line.js'
import type { Settings } from '../config/resolved-types.js'
import type { GivenOptions } from '../config/types.js'
import { overlay, readPath, writePath } from '../config/values.js'
import { reportOn } from '../diagnosis/doctor/estimates.js'
import { Examination } from '../diagnosis/doctor/examine.js'
import { Timings } from '../diagnosis/doctor/timings.js'
import { explainFailures } from '../diagnosis/explain/explain.js'
import { type Equipment, Lab } from '../diagnosis/lab.js'
import { TestsNotFoundError } from '../discovery/errors.js'
import type { LastRun, LastRunStore } from '../engine/last-run.js'
import type { Standing } from '../engine/standing.js'
import type { DoctorReport } from '../model/advice.js'
import type { DiagnosisOptions, ExplainResult } from '../model/explanation.js'
import { checkRequest } from './run-arguments.js'

const EXPLAIN_BUDGET = 60_000
const DOCTOR_BUDGET = 300_000

/** What a diagnosis needs of an instance. */
export interface Patient {
  request: { options: GivenOptions }
  session: { equipment: Equipment; lastRun: LastRunStore; state: { transformTime: number } }
  judgement: { standing: Standing }
  takeTurn<T>(work: (cancelled: AbortSignal) => Promise<T>, signal: AbortSignal | undefined): Promise<T>
  aside<T>(options: GivenOptions, work: (session: { equipment: Equipment }) => Promise<T>): Promise<T>
}

/** The options of a run under those that are given now, unless the run had nothing to add. */
function withOptionsOf(run: LastRun, given: GivenOptions, { root, config }: Settings): GivenOptions | undefined {
  const added: GivenOptions = {}
  const isGiven = (path: string): boolean => readPath(given, path) !== undefined
  for (const [path, value] of Object.entries(run.options)) if (!isGiven(path)) writePath(added, path, value)
  const configFile = run.config && resolve(root, run.config)
  if (!isGiven('config') && configFile !== undefined && configFile !== (config || false)) added.config = configFile
  return Object.keys(added).length > 0 ? overlay(added, given) : undefined
}

export function explain(patient: Patient, request: DiagnosisOptions): Promise<ExplainResult> {
  checkRequest(request, 'explain')
  const { filters = [], signal, onProgress } = request
  const given = patient.request.options
  return patient.takeTurn(cancelled => {
    const { session } = patient
    const run = session.lastRun.read()
    const other = run.failures.length > 0 && withOptionsOf(run, given, session.equipment.workspace.root.config)
    const budget = request.budget ?? given.budget ?? EXPLAIN_BUDGET
    const seed = given.sequence?.seed ?? run.seed
    const work = ({ equipment }: { equipment: Equipment }): Promise<ExplainResult> =>
      Lab.use(equipment, { budget, cancelled, seed }, lab =>
        explainFailures(lab, run, { filters, onProgress, options: repeatedOptions(other || given) }),
      )
    return other ? patient.aside(other, work) : work(session)
  }, signal)
}

export function doctor(patient: Patient, request: DiagnosisOptions): Promise<DoctorReport> {
  checkRequest(request, 'doctor')
  const { filters = [], signal, onProgress, budget = patient.request.options.budget ?? DOCTOR_BUDGET } = request
  return patient.takeTurn(async cancelled => {
    const { equipment } = patient.session
    const { config } = equipment.workspace.root
    const found = (await equipment.specifications.relevant(filters, config)).filter(({ pool }) => pool !== 'typescript')
    if (found.length === 0) throw new TestsNotFoundError(config.mode)
    const specifications = await equipment.arrange(found)
    const terms = { budget, cancelled, seed: config.sequence.seed }
    return Lab.use(equipment, terms, lab => new Examination(lab, specifications, onProgress).report())
  }, signal)
}

export function estimate({ session, judgement }: Patient): DoctorReport {
  const ran = judgement.standing.files.flatMap(({ tree, specification }) =>
    tree ? [[tree, specification.project] as const] : [],
  )
  return reportOn(new Timings(session.equipment.workspace.root, new Map(ran)), session.state.transformTime)
}
