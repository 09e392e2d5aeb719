// @vitest-environment happy-dom
import { expect, test } from 'vitest'

test('a snapshot leaves out the test id that a render library generated', () => {
  document.body.innerHTML = '<main data-testid="__vitest_3__" id="a"><p data-testid="mine"></p></main>'
  expect(document.body.firstChild).toMatchInlineSnapshot(`
    <main
      id="a"
    >
      <p
        data-testid="mine"
      />
    </main>
  `)
})
