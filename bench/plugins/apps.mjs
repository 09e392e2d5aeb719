// A small application for each plugin. Its files follow from `dials`, each of which is 0 or 1 and turns one input.
// The config reads the dial `variable` from the environment and the dial `data` from a file. `patch` edits a package.
const json = JSON.stringify
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

export const DIALS = ['source', 'variable', 'data', 'config', 'tsconfig', 'patch', 'own', 'other', 'unknown']

const ROWS = row => times(12, row).join('\n')

const SHARED = dials => `export const label: string = 'source ${dials.source}'
export class Fields { x?: number }
export const fields = Object.keys(new Fields()).length`

const jsx = (index, from = '..') => `import { label, fields } from '${from}/shared'
interface Props { items: string[]; onPick(item: string): void }
export default function List${index}({ items, onPick }: Props) {
  return (<ul className="list" title={\`\${label} \${fields}\`}>
${ROWS(row => `    <li onClick={() => onPick(items[${row}])}>{items[${row}] ?? 'row ${row}'} <b>{label}</b></li>`)}
  </ul>)
}`

const service = (index, from = '..') => `import { label, Fields } from '${from}/shared'
const Injectable = (): ClassDecorator => () => {}
@Injectable()
export default class Service${index} {
  name?: string
  constructor(private readonly fields: Fields) {}
${ROWS(row => `  async find${row}(id: number): Promise<string> { return [id].map(n => \`\${label} \${n + ${row}}\`)[0] ?? '' }`)}
}`

const vue = (index, dials) => `<script setup lang="ts">
import { label } from '../shared'
import type { ${index % 2 ? 'Props' : 'Base as Props'} } from '../types'
${index % 3 === 2 ? 'defineProps<{ size: number }>()' : 'defineProps<Props>()'}
</script>
<template><ul>
${ROWS(row => `  <li v-if="label" :title="label + ${row}" @click="$emit('pick')">row   ${row} <x-icon /> <!-- c --> {{ label }}</li>`)}
</ul></template>
<style scoped>li { order: ${dials.source} }</style>`

const svelte = (index, dials) => `<script lang="ts">
import { label } from '../shared'
let { items = [] }: { items: string[] } = $props()
let picked = $state(${index})
</script>
<ul>
${ROWS(row => `  {#if items[${row}]}<li onclick={() => picked++} role="none">WORD   {label} <!-- c --> {picked}</li>{/if}`)}
</ul>
<style>li { order: ${dials.source} }</style>`

const ARROWS = `'@babel/plugin-transform-arrow-functions'`
const babelPlugins = `[[${ARROWS}, { spec: variable }], ...(data ? ['@babel/plugin-transform-template-literals'] : [])]`
const patchOfBabel = [
  '@babel/plugin-transform-arrow-functions/lib/index.js',
  'if (!path.isArrow',
  'return; if (!path.isArrow',
]

const patchOfSvelte = [
  'svelte/src/compiler/index.js',
  'export function compile(source, options) {',
  '$& source += "<hr>";',
]

/** It sees every module before the others do, and changes it by a file that no config has read. */
const UNKNOWN_PLUGIN = `{ name: 'unknown', enforce: 'pre', transform: (code, id) =>
  id.includes('/src/') && !id.includes('?') ? readFileSync('lead.txt', 'utf8') + code : undefined }`

export const APPS = {
  'react': {
    from: '@vitejs/plugin-react',
    call: () => `plugin({ jsxRuntime: variable ? 'classic' : 'automatic', babel: { plugins: ${babelPlugins} } })`,
    part: index => [`${index}.tsx`, jsx(index)],
    patch: patchOfBabel,
  },
  'babel': {
    from: '@rolldown/plugin-babel',
    call: dials => `plugin({ plugins: [...${babelPlugins}, ${dials.config ? `'react-compiler'` : ''}] })`,
    part: index => [`${index}.tsx`, jsx(index)],
    patch: patchOfBabel,
  },
  'babel-config': {
    from: 'vite-plugin-babel',
    call: () => `plugin({ include: /src.*tsx?$/, enforce: 'post', babelConfig: { plugins: ${babelPlugins} } })`,
    part: index => [`${index}.tsx`, jsx(index)],
    files: dials => ({ 'babel.config.json': json({ compact: !!dials.own, retainLines: !!dials.other }) }),
    patch: patchOfBabel,
  },
  'react-swc': {
    from: '@vitejs/plugin-react-swc',
    call: () => `plugin({ devTarget: variable ? 'es2017' : 'es2022', jsxImportSource: data ? '../jsx' : 'react' })`,
    part: index => [`${index}.tsx`, jsx(index)],
    files: () => ({ 'src/jsx/jsx-dev-runtime.js': 'export const jsxDEV = () => {}' }),
    patch: ['@vitejs/plugin-react-swc/index.js', 'useDefineForClassFields: true,', 'useDefineForClassFields: false,'],
  },
  'swc': {
    from: 'unplugin-swc',
    call: dials =>
      `plugin.vite({ jsc: { loose: variable }, minify: data, ${dials.config ? `tsconfigFile: 'swc.json'` : ''} })`,
    part: index => [`${index}.ts`, service(index)],
    files: dials => ({
      'src/.swcrc': dials.own ? json({ jsc: { preserveAllComments: true }, minify: true }) : undefined,
      'swc.json': json({
        compilerOptions: { experimentalDecorators: true, target: dials.other ? 'es2016' : 'es2022' },
      }),
    }),
    patch: ['unplugin-swc/dist/index.js', 'legacyDecorator: true', 'legacyDecorator: false'],
  },
  'solid': {
    from: 'vite-plugin-solid',
    call: dials => `plugin({ solid: { hydratable: variable, delegateEvents: data },
      babel: { plugins: [${dials.config ? ARROWS : ''}] } })`,
    part: index => [`${index}.tsx`, jsx(index)],
    patch: ['babel-preset-solid/index.js', 'wrapConditionals: true', 'wrapConditionals: false'],
    environments: ['happy-dom'],
  },
  'vue': {
    from: '@vitejs/plugin-vue',
    call: dials => `plugin({ template: { compilerOptions: { whitespace: variable ? 'preserve' : 'condense',
      comments: data, isCustomElement: tag => tag.startsWith('${dials.config ? 'x-' : 'y-'}') } } })`,
    part: (index, dials) => [`${index}.vue`, vue(index, dials)],
    files: dials => ({
      'src/types.ts': `import type { Base } from './base'\nexport type { Base }\nexport interface Props extends Base { n: 1 }`,
      'src/base/index.ts': `export interface Base { size: ${dials.own ? 'string' : 'number'} }`,
      'src/base.ts': dials.other ? 'export interface Base { nearer: boolean }' : undefined,
    }),
    patch: ['@vue/compiler-ssr/dist/compiler-ssr.cjs.js', '`ssrInterpolate`', '`ssrRenderClass`'],
    environments: ['node', 'happy-dom'],
  },
  'vue-jsx': {
    from: '@vitejs/plugin-vue-jsx',
    call: dials => `plugin({ optimize: variable, mergeProps: data, babelPlugins: [${dials.config ? ARROWS : ''}] })`,
    part: index => [`${index}.tsx`, jsx(index)],
    patch: patchOfBabel,
  },
  'svelte': {
    from: '@sveltejs/vite-plugin-svelte',
    binding: '{ svelte as plugin }',
    call: () => `plugin({ compilerOptions: { preserveWhitespace: variable, preserveComments: data } })`,
    part: (index, dials) => [`${index}.svelte`, svelte(index, dials)],
    files: dials => ({
      'word.txt': `word ${dials.own}`,
      'svelte.config.js': `import { readFileSync } from 'node:fs'
import { vitePreprocess } from '@sveltejs/vite-plugin-svelte'
const words = { markup: ({ content }) => ({ code: content.replaceAll('WORD', readFileSync('word.txt', 'utf8')) }) }
export default { preprocess: [words, vitePreprocess()], compilerOptions: { dev: ${!dials.other} } }`,
    }),
    patch: patchOfSvelte,
    environments: ['node', 'happy-dom'],
  },
  'svelte-kit': {
    from: '@sveltejs/kit',
    entry: '@sveltejs/kit/vite',
    binding: '{ sveltekit as plugin }',
    call: dials => `plugin({ compilerOptions: { preserveWhitespace: variable, preserveComments: data },
      preprocess: { markup: ({ content }) => ({ code: content.replaceAll('WORD', 'word ${dials.own}') }) } })`,
    part: (index, dials) => [`${index}.svelte`, svelte(index, dials)],
    files: () => ({ 'src/app.html': '%sveltekit.head%<div>%sveltekit.body%</div>' }),
    patch: patchOfSvelte,
    environments: ['node', 'happy-dom'],
  },
  'tsconfig-paths': {
    from: 'vite-tsconfig-paths',
    call: () => 'plugin({ loose: variable })',
    part: index => [`${index}.tsx`, jsx(index, '~')],
    files: dials => ({ 'src/other/shared.ts': SHARED({ source: `other ${dials.own}` }) }),
  },
}

const testFile = (environment, parts) => `// @vitest-environment ${environment}
${parts.map(([name], index) => `import part${index} from './src/parts/${name}'`).join('\n')}
import * as shared from './src/shared'
test('${environment}', ({ task }) => {
  const parts = [${times(parts.length, index => `part${index}`)}]
  task.meta.value = [shared.label, shared.fields, parts.map(part => Object.keys(part.props ?? {}))]
})`

/** The files of an application with `size` parts. Those that must not exist are `undefined`. */
export function filesOf(app, dials, size, hasUnknownPlugin) {
  const parts = times(size, index => app.part(index, dials))
  const options = {
    jsx: 'react-jsx',
    target: 'es2022',
    moduleResolution: 'bundler',
    experimentalDecorators: true,
    useDefineForClassFields: !dials.tsconfig,
    paths: { '~/*': [dials.other ? './src/other/*' : './src/*'] },
  }
  return {
    'package.json': '{ "type": "module" }',
    'tsconfig.json': '{ "extends": "./base.json" }',
    'base.json': json({ compilerOptions: options }),
    'lead.txt': dials.unknown ? '\n\n' : '\n',
    'data.json': json(!!dials.data),
    // With the dial `config`, plugins are also asked for the styles of components.
    'vitest.config.js': `import { readFileSync } from 'node:fs'
import ${app.binding ?? 'plugin'} from '${app.entry ?? app.from}'
const [variable, data] = [process.env.VARIABLE === '1', JSON.parse(readFileSync('data.json', 'utf8'))]
export default { plugins: [${hasUnknownPlugin ? UNKNOWN_PLUGIN : ''}, ${app.call(dials)}], test: { css: ${!!dials.config} } }`,
    'src/shared.ts': SHARED(dials),
    ...Object.fromEntries(parts.map(([name, text]) => [`src/parts/${name}`, text])),
    ...Object.fromEntries((app.environments ?? ['node']).map(name => [`${name}.test.ts`, testFile(name, parts)])),
    ...app.files?.(dials),
  }
}
