import { amount, boolean, either, listOf, object, oneOf, text } from '../kinds.js'
import { type OptionTable, SWITCH, takes } from '../option.js'
import { serverOptions } from './server.js'

const TRACE_MODES = oneOf('on', 'off', 'on-first-retry', 'on-all-retries', 'retain-on-failure')
const VIEW_MODES = oneOf('on', 'failure-only', 'off')

export const browser: OptionTable = {
  'browser': {
    description: 'Run tests in a browser, or only in the one with this name',
    kind: either(boolean, text, object),
    flag: takes('[name]'),
  },
  'browser.enabled': {
    description: "Run the project's files in a browser",
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'browser.name': { description: 'The one browser to run in', kind: text, flag: takes('<name>') },
  'browser.instances': { description: 'The browsers to run in; each makes a project', kind: listOf('objects', object) },
  'browser.provider': {
    description: 'What drives the browser',
    kind: either(text, object),
    defaultNote: '`preview()`',
  },
  'browser.providerOptions': { description: 'Options for a provider that is given by name', kind: object },
  'browser.headless': {
    description: "Hide the browser's window",
    kind: boolean,
    defaultNote: 'on in CI',
    flag: SWITCH,
  },
  ...serverOptions('browser.api', "the browser's server of dialect 4, by default on port 63315,"),
  'browser.isolate': {
    description: 'Give each file a new frame',
    kind: boolean,
    defaultNote: 'that of `isolate`',
    flag: SWITCH,
  },
  'browser.fileParallelism': {
    description: 'Run files in several pages at once',
    kind: boolean,
    defaultNote: 'that of `fileParallelism`',
    flag: SWITCH,
  },
  'browser.ui': {
    description: "Show the results beside the test's frame",
    kind: boolean,
    defaultNote: 'on unless headless',
    flag: SWITCH,
  },
  'browser.detailsPanelPosition': {
    description: 'Where the results are shown',
    kind: oneOf('right', 'bottom'),
    default: 'right',
    flag: takes('<position>'),
  },
  'browser.viewport.width': { description: "The width of the test's frame", kind: amount, default: 414 },
  'browser.viewport.height': { description: "The height of the test's frame", kind: amount, default: 896 },
  'browser.locators.testIdAttribute': {
    description: 'The attribute that getByTestId reads',
    kind: text,
    default: 'data-testid',
  },
  'browser.locators.exact': {
    description: 'Make locators match text exactly',
    kind: boolean,
    defaultIn: dialect => dialect.exactLocators,
    defaultNote: 'on in dialect 5',
    flag: SWITCH,
  },
  'browser.locators.errorFormat': {
    description: 'What a failed lookup prints of the page',
    kind: oneOf('all', 'aria', 'html'),
    defaultIn: dialect => dialect.locatorErrorFormat,
    defaultNote: '`"html"`, or `"all"` in dialect 5',
  },
  'browser.traceView': {
    description: 'Record the steps and the DOM of tests, for the results page',
    kind: either(boolean, VIEW_MODES, object),
    defaultNote: '`"off"`, or `"failure-only"` in dialect 5',
    flag: takes('[mode]'),
  },
  'browser.traceView.mode': {
    description: 'Record the DOM at each step of every test, or only at the end of a failed one',
    kind: VIEW_MODES,
    flag: takes('<mode>'),
  },
  'browser.traceView.enabled': {
    description: 'Another spelling of the modes on and off',
    kind: boolean,
    flag: SWITCH,
  },
  'browser.traceView.ariaSnapshot': {
    description: 'Record the accessibility tree too',
    kind: boolean,
    defaultNote: 'on',
    flag: SWITCH,
  },
  'browser.traceView.inlineImages': { description: 'Record the pixels of images', kind: boolean, flag: SWITCH },
  'browser.traceView.recordCanvas': { description: 'Record the pixels of canvases', kind: boolean, flag: SWITCH },
  'browser.dependencySourcemaps': {
    description: 'Give packages source maps in a page that is visible or inspected',
    kind: boolean,
    defaultIn: dialect => dialect.mapsDependencies,
    defaultNote: 'on in dialect 5',
    flag: SWITCH,
  },
  'browser.importMapMocks': {
    description: 'Not needed: mocks work in every browser, without an import map or interception',
    kind: boolean,
    flag: SWITCH,
  },
  'browser.trace': {
    description: 'When Playwright traces are recorded and kept',
    kind: either(TRACE_MODES, object),
    default: 'off',
    flag: takes('<mode>'),
  },
  'browser.screenshotDirectory': { description: 'The folder of screenshots', kind: text },
  'browser.screenshotFailures': {
    description: 'Take a screenshot when a test fails',
    kind: boolean,
    defaultNote: 'on without `browser.ui`',
  },
  'browser.testerHtmlPath': { description: 'The HTML page that tests run in', kind: text },
  'browser.orchestratorScripts': {
    description: 'Scripts for the page that holds the frames',
    kind: listOf('objects', object),
  },
  'browser.commands': { description: 'Functions that tests can call in the host, by name', kind: object, default: {} },
  'browser.connectTimeout': {
    description: 'Milliseconds that a page may take to connect',
    kind: amount,
    default: 60_000,
    flag: takes('<timeout>'),
  },
  'browser.expect': { description: 'The defaults of browser matchers', kind: object },
  'browser.trackUnhandledErrors': {
    description: "Report the page's uncaught errors",
    kind: boolean,
    default: true,
    flag: SWITCH,
  },
}
