/** What the user chose. */
export interface Answers {
  language: 'ts' | 'js'
  provider: 'playwright' | 'webdriverio' | 'preview'
  browser: string
  framework: keyof typeof FRAMEWORKS
}

interface Framework {
  packages: string[]
  /** The default import of a Vite plugin, and its package. */
  plugin?: [name: string, source: string]
  /** The example's files by name, and the lines of its test that import and render it. */
  example: (language: Answers['language']) => { files: Record<string, string>; imports: string; render: string }
}

const vanilla: Framework = {
  packages: [],
  example: language => ({
    files: {
      [`counter.${language}`]: `export function createCounter()${language === 'ts' ? ': HTMLButtonElement' : ''} {
  const button = document.createElement('button')
  let count = 0
  button.textContent = 'Count: 0'
  button.addEventListener('click', () => button.textContent = \`Count: \${++count}\`)
  return button
}
`,
    },
    imports: `import { createCounter } from './counter.js'`,
    render: 'document.body.replaceChildren(createCounter())',
  }),
}

const react: Framework = {
  packages: ['react', 'react-dom', 'vitest-browser-react', '@vitejs/plugin-react'],
  plugin: ['react', '@vitejs/plugin-react'],
  example: language => ({
    files: {
      [`Counter.${language}x`]: `import { useState } from 'react'

export function Counter() {
  const [count, setCount] = useState(0)
  return <button onClick={() => setCount(count + 1)}>Count: {count}</button>
}
`,
    },
    imports: `import { render } from 'vitest-browser-react'\nimport { Counter } from './Counter.jsx'`,
    render: 'await render(<Counter />)',
  }),
}

const vue: Framework = {
  packages: ['vue', 'vitest-browser-vue', '@vitejs/plugin-vue'],
  plugin: ['vue', '@vitejs/plugin-vue'],
  example: language => ({
    files: {
      'Counter.vue': `<script setup${language === 'ts' ? ' lang="ts"' : ''}>
import { ref } from 'vue'

const count = ref(0)
</script>

<template>
  <button @click="count++">Count: {{ count }}</button>
</template>
`,
    },
    imports: `import { render } from 'vitest-browser-vue'\nimport Counter from './Counter.vue'`,
    render: 'await render(Counter)',
  }),
}

export const FRAMEWORKS: Record<'vanilla' | 'react' | 'vue', Framework> = { vanilla, react, vue }

/** `runner` is the name that Tutti is installed under. */
export function configText({ provider, browser, framework }: Answers, runner: string): string {
  const { plugin } = FRAMEWORKS[framework]
  const pluginImport = plugin ? `import ${plugin[0]} from '${plugin[1]}'\n` : ''
  return `${pluginImport}import { ${provider} } from '${runner}/browser-${provider}'
import { defineConfig } from '${runner}/config'

export default defineConfig({${plugin ? `\n  plugins: [${plugin[0]}()],` : ''}
  test: {
    browser: {
      enabled: true,
      provider: ${provider}(),
      instances: [{ browser: '${browser}' }],
    },
  },
})
`
}

export function exampleFiles({ language, framework }: Answers, runner: string): Record<string, string> {
  const { files, imports, render } = FRAMEWORKS[framework].example(language)
  const test = `import { expect, test } from '${runner}'
import { page } from '${runner}/browser'
${imports}

test('counts clicks', async () => {
  ${render}
  await page.getByRole('button').click()
  await expect.element(page.getByRole('button')).toHaveTextContent('Count: 1')
})
`
  return { ...files, [`counter.test.${language}${framework === 'react' ? 'x' : ''}`]: test }
}
