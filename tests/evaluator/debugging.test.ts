import { createServer } from 'node:net'
import { expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { bin, createProject } from '../support/project'

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await new Promise(resolve => server.once('listening', resolve))
  const { port } = server.address()
  await new Promise(resolve => server.close(resolve))
  return port
}

/** A debugger that reports each stop as `file:line` of the TypeScript source. */
async function attach(url) {
  const { originalPositionFor, generatedPositionFor, TraceMap, LEAST_UPPER_BOUND } =
    await import('@jridgewell/trace-mapping')
  const socket = new WebSocket(url)
  await new Promise(resolve => socket.once('open', resolve))
  const [answers, scripts, stops] = [new Map(), new Map(), []]
  socket.on('message', data => {
    const { id, method, params, result } = JSON.parse(data)
    answers.get(id)?.(result)
    if (method === 'Debugger.paused') stops.push(params.callFrames[0].location)
    if (method === 'Debugger.scriptParsed' && params.sourceMapURL?.startsWith('data:'))
      scripts.set(params.scriptId, new TraceMap(atob(params.sourceMapURL.split(',')[1])))
  })
  const send = (method, params) =>
    new Promise(resolve => {
      answers.set(answers.size + 1, resolve)
      socket.send(JSON.stringify({ id: answers.size, method, params }))
    })
  return {
    send,
    close: () => socket.close(),
    async nextStop() {
      await expect.poll(() => stops.length, { timeout: 30_000 }).toBe(1)
      const { scriptId, lineNumber, columnNumber } = stops.pop()
      const { source, line } = originalPositionFor(scripts.get(scriptId), {
        line: lineNumber + 1,
        column: columnNumber,
      })
      return `${source?.split('/').pop()}:${line}`
    },
    breakAt(file, line) {
      const [scriptId, map] = [...scripts].find(([, one]) => one.sources[0].endsWith(file))
      const at = generatedPositionFor(map, { source: map.sources[0], line, column: 0, bias: LEAST_UPPER_BOUND })
      return send('Debugger.setBreakpoint', {
        location: { scriptId, lineNumber: at.line - 1, columnNumber: at.column },
      })
    },
  }
}

test('--inspect-brk stops at the start, breaks on a TypeScript line, steps through a barrel, and a pause is no hang', async () => {
  const project = createProject({
    'math.ts': 'type N = number\n\nexport function twice(n: N): N {\n  return n * 2\n}',
    'index.ts': `export * from './math'`,
    'a.test.ts': `import { twice } from './index'\ninterface Erased {\n}\nlog('loaded')\ntest('doubles', () => {\n  twice(2)\n}, 0)`,
  })
  const { ended, output } = project.node([
    bin,
    'run',
    '--globals',
    `--inspect-brk=127.0.0.1:${await freePort()}`,
    '--no-file-parallelism',
  ])
  await expect.poll(output, { timeout: 30_000 }).toMatch(/ws:\S+/)
  const debuggee = await attach(/ws:\S+/.exec(output())[0])
  await debuggee.send('Debugger.enable')
  await debuggee.send('Runtime.runIfWaitingForDebugger')
  expect([await debuggee.nextStop(), project.takeLog()]).toEqual(['a.test.ts:4', []])
  await debuggee.breakAt('a.test.ts', 6)
  await debuggee.send('Debugger.resume')
  expect(await debuggee.nextStop()).toBe('a.test.ts:6')
  await debuggee.send('Debugger.stepInto')
  expect(await debuggee.nextStop()).toBe('math.ts:4')
  await debuggee.send('Debugger.resume')
  debuggee.close()
  expect(await ended).toMatchObject({ code: 0 })
})
