export { HtmlReporter as default, HtmlReporter, type HTMLOptions } from '../reporters/html.js'
