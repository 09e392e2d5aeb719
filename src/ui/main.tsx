import { render } from 'preact'
import type { PageReport } from '../model/results-page.js'
import { App } from './app.js'
import { Store } from './store.js'
import { restoreTheme } from './theme.js'
import './styles/page.css'

const store = new Store()
const embedded = document.getElementById('report')?.textContent
if (embedded) store.load(JSON.parse(embedded) as PageReport)
else store.connect()
restoreTheme()
render(<App store={store} />, document.getElementById('app')!)
