import { race } from './race.js';
import { markdown } from './table.js';

const query = new URLSearchParams(location.search);
const results = document.getElementById('results');

// The runner awaits this.
window.finished = race({ only: query.get('only') ?? '', peers: !query.has('alone') }, (soFar) => {
  results.textContent = markdown(soFar);
});
window.finished.catch((error) => {
  results.textContent = error.message;
});
