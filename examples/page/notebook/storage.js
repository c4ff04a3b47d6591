/** Keeps the cells' code across reloads. Where the browser forbids storage, the notebook works without. */

const KEY = 'tensorweft-notebook';

/** The code of each saved cell, if there is any. */
export function loadCells() {
  try {
    const saved = JSON.parse(localStorage.getItem(KEY));
    return saved?.length ? saved.map(String) : undefined;
  } catch {
    return undefined;
  }
}

/** Returns whether the browser kept them. */
export function saveCells(codes) {
  try {
    localStorage.setItem(KEY, JSON.stringify(codes));
    return true;
  } catch {
    return false;
  }
}
