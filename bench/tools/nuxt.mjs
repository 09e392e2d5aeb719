import { vitestRun } from './project.mjs'

export const nuxt = {
  name: 'nuxt',
  package: '@nuxt/test-utils',
  packages: { '@nuxt/test-utils': '4.4.0', '@vue/test-utils': '^2.4', 'happy-dom': '^20', 'nuxt': '4.7.1' },
  majors: [4, 5],
  files: () => ({
    'nuxt.config.ts': `export default defineNuxtConfig({ telemetry: false, devtools: { enabled: false }, compatibilityDate: '2026-01-01' })`,
    'vitest.config.ts': `import { defineVitestConfig } from '@nuxt/test-utils/config'
export default defineVitestConfig({ test: { environment: 'nuxt', hookTimeout: 120_000 } })`,
    'app/app.vue': '<template><Greeting /></template>',
    'app/composables/useName.ts': `export const useName = () => 'nobody'`,
    'app/components/Greeting.vue': `<script setup>
const name = useName()
const { data } = await useFetch('/api/greeting')
</script>
<template><p>{{ data }} {{ name }}</p></template>`,
    'test/greeting.test.ts': `import { mockNuxtImport, mountSuspended, registerEndpoint } from '@nuxt/test-utils/runtime'
import { expect, test } from 'vitest'
import { Greeting } from '#components'
mockNuxtImport('useName', () => () => 'Ada')
registerEndpoint('/api/greeting', () => 'Hello')
test('greets', async () => expect((await mountSuspended(Greeting)).text()).toBe('Hello Ada'))
test('fails', () => expect(useRoute().path).toBe('/elsewhere'))`,
  }),
  checks: { 'the Nuxt environment': vitestRun() },
}
