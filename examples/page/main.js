/** Starts the page: finds a backend, and starts each tab when it is first shown. */
import { startNotebook } from './notebook/tab.js';
import { startPicture } from './picture/tab.js';
import { startBackendPicker } from './shell/backend.js';
import { startTabs } from './shell/tabs.js';
import { startSound } from './sound/tab.js';
import { startTable } from './table/tab.js';

const backend = startBackendPicker();
startTabs({
  table: (panel) => startTable(panel, backend),
  picture: (panel) => startPicture(panel, backend),
  sound: (panel) => startSound(panel, backend),
  notebook: (panel) => startNotebook(panel, backend),
});
