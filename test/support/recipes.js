/** Takes a recipe from a page of the manual, so that a test runs the very code that readers see. */
import { runCode } from './fixtures.js';

/** The `names` that the first example under `heading` defines before its last paragraph, which uses them. */
export function recipeIn(page, heading, names) {
  const [, code] = /```js\n(.*?)```/s.exec(page.slice(page.indexOf(heading)));
  return runCode(`${code.slice(0, code.lastIndexOf('\n\n'))}\nreturn [${names}];`);
}
