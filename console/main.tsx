import { render } from 'preact';
import { App } from './app.js';
import { spellOutBidiControls } from './plain-text.js';

spellOutBidiControls();
render(<App />, document.body);
