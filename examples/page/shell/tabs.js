/** Shows the panel that the address names after its #, so that reloading and the back button keep the tab. */

/** `starters` has a function for each panel's id, which is called when that panel is first shown. */
export function startTabs(starters) {
  const ids = Object.keys(starters);
  const started = new Set();
  const tabOf = (id) => document.getElementById(`${id}-tab`);

  function show() {
    const shown = ids.find((id) => location.hash === `#${id}`) ?? ids[0];
    for (const id of ids) {
      document.getElementById(id).hidden = id !== shown;
      tabOf(id).ariaSelected = id === shown;
      tabOf(id).tabIndex = id === shown ? 0 : -1;
    }
    if (started.has(shown)) return;
    started.add(shown);
    starters[shown](document.getElementById(shown));
  }

  function open(id) {
    // Setting location.hash would scroll the header away.
    if (location.hash !== `#${id}`) history.pushState(null, '', `#${id}`);
    tabOf(id).focus();
    show();
  }

  ids.forEach((id, place) => {
    tabOf(id).onclick = () => open(id);
    tabOf(id).onkeydown = ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (step) open(ids.at((place + step) % ids.length));
    };
  });
  addEventListener('popstate', show);
  // A file dropped where no tab takes it would replace the page.
  for (const type of ['dragover', 'drop'])
    addEventListener(type, (event) => event.dataTransfer.types.includes('Files') && event.preventDefault());
  show();
}
