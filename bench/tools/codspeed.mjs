import { readdirSync } from 'node:fs'

const BENCHMARKS = {
  4: `import { bench, describe } from 'vitest'
const brief = { time: 20, warmupTime: 5 }
bench('top', () => void [3, 1, 2].toSorted(), brief)
describe('outer', () => {
  bench('sort', () => void [3, 1, 2].toSorted(), brief)
  describe('inner', () => bench('join', () => void [3, 1, 2].join(), brief))
})`,
  5: `import { describe, test } from 'vitest'
const brief = { time: 20, warmupTime: 5 }
test('top', ({ bench }) => bench('alone', () => void [3, 1, 2].toSorted()).run(brief))
describe('outer', () => {
  test('both', ({ bench }) =>
    bench.compare(bench('sort', () => void [3, 1, 2].toSorted()), bench('join', () => void [3, 1, 2].join()), brief))
})`,
}

async function measure(project, mode) {
  await project.run('git', ['init', '--quiet'])
  const env = { CODSPEED_ENV: 'local', CODSPEED_RUNNER_MODE: mode, CODSPEED_PROFILE_FOLDER: project.path('profile') }
  return project.run('vitest', ['bench', '--run'], env)
}

const shows = ({ code, recorded }) => code === 0 && recorded.length === 3

export const codspeed = {
  name: 'codspeed',
  package: '@codspeed/vitest-plugin',
  packages: { '@codspeed/vitest-plugin': '6.1.1' },
  majors: [4, 5],
  files: major => ({
    'vitest.config.js': `import codspeed from '@codspeed/vitest-plugin'\nexport default { plugins: [codspeed()] }`,
    'list.bench.js': BENCHMARKS[major],
  }),
  checks: {
    'wall time': {
      async run(project) {
        const code = await measure(project, 'walltime')
        const results = readdirSync(project.path('profile/results')).map(name =>
          project.json(`profile/results/${name}`),
        )
        const measured = results.flatMap(({ benchmarks }) => benchmarks).filter(({ stats }) => stats.rounds > 0)
        return { code, recorded: measured.map(({ uri }) => uri).sort() }
      },
      shows,
    },
    'simulation': {
      async run(project) {
        const code = await measure(project, 'simulation')
        return { code, recorded: project.output.match(/(?<=^\[CodSpeed\] ).*::.*/gm).sort() }
      },
      shows,
    },
  },
}
