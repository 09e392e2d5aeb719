// Checks out the last commits of a clone one after another, and times an incremental run beside a full run at each.
// The clone must be clean and have its packages installed. The arguments after `--` go to both runs.
//
//   node bench/incremental/commits.mjs [--count=30] [--bin=PATH] CLONE [-- ARGUMENT...]
import { execFileSync } from 'node:child_process'
import { parseArgs } from 'node:util'
import { countRan, disagreements, judge, ownBin, percent, scratch } from './runs.mjs'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { count: { type: 'string', default: '30' }, bin: { type: 'string', default: ownBin } },
})
const [cwd, ...args] = positionals
const git = (...words) => execFileSync('git', words, { cwd, encoding: 'utf8' }).trim()
const runIncremental = () => judge(values.bin, cwd, [...args, '--incremental', `--incremental.dir=${scratch}/records`])

if (git('status', '--porcelain', '--untracked-files=no')) throw new Error(`${cwd} has changes that are not committed.`)
const start = git('branch', '--show-current') || git('rev-parse', 'HEAD')
const [base, ...commits] = git('rev-list', '--first-parent', '--reverse', `-${Number(values.count) + 1}`, 'HEAD').split(
  '\n',
)
const sums = { full: 0, incremental: 0, fullCpu: 0, incrementalCpu: 0, ran: 0, files: 0, wrong: 0 }
try {
  git('checkout', '--quiet', base)
  runIncremental()
  for (const commit of commits) {
    git('checkout', '--quiet', commit)
    const [incremental, full] = [runIncremental(), judge(values.bin, cwd, args)]
    const [ran, files] = [countRan(incremental), Object.keys(full.files).length]
    const differing = disagreements(incremental, full)
    const wrong = differing.filter(name => incremental.files[name]?.replayed ?? true).length
    const times = `${incremental.seconds.toFixed(1)} s beside ${full.seconds.toFixed(1)} s`
    console.log(
      `${commit.slice(0, 8)}: ${ran} of ${files} files, ${times}`,
      ...differing.map(name => `; ${name} differs`),
    )
    const row = {
      full: full.seconds,
      incremental: incremental.seconds,
      fullCpu: full.cpu,
      incrementalCpu: incremental.cpu,
      ran,
      files,
      wrong,
    }
    for (const key in row) sums[key] += row[key]
  }
} finally {
  git('checkout', '--quiet', start)
}
const beside = (own, full) => `${own.toFixed(0)} s beside ${full.toFixed(0)} s (${(full / own).toFixed(1)}x)`
console.log(
  `${commits.length} commits: ${percent(sums.ran / sums.files)} of the files ran, ${sums.wrong} were replayed wrongly`,
)
console.log(`clock: ${beside(sums.incremental, sums.full)}; CPU: ${beside(sums.incrementalCpu, sums.fullCpu)}`)
if (sums.wrong > 0) process.exitCode = 1
