/** `npm run reference`: rewrites the API reference and the snapshot of the public types. */
import { writeFile } from 'node:fs/promises';
import { generate } from './pages.js';

for (const [path, text] of Object.entries(generate().files)) await writeFile(path, text);
