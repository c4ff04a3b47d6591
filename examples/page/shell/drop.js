/** The three ways to give a tab its file: drop it, choose it, or take the sample. */
import { element } from './dom.js';

const showBytes = (bytes) => {
  const power = Math.min(Math.floor(Math.log10(bytes || 1) / 3), 3);
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['bytes', 'kB', 'MB', 'GB'][power]}`;
};

/** Calls `onFile` with each file. `sample` has `load()`, which resolves to a file, and its `credit`. */
export function acceptFiles(panel, sample, onFile) {
  const zone = panel.querySelector('.drop');
  const input = zone.querySelector('input');

  function take(file, remark = showBytes(file.size)) {
    zone.classList.add('filled');
    zone.querySelector('.sample').classList.remove('primary');
    zone
      .querySelector('.invitation')
      .replaceChildren(element('strong', {}, file.name), element('span', { class: 'quiet' }, remark));
    onFile(file);
  }

  zone.querySelector('.choose').onclick = () => input.click();
  zone.querySelector('.sample').onclick = async () => take(await sample.load(), sample.credit);
  input.onchange = () => {
    if (input.files.length) take(input.files[0]);
    // Or choosing the same file again, after mending it, would do nothing.
    input.value = '';
  };
  addEventListener('dragover', ({ dataTransfer }) =>
    zone.classList.toggle('over', !panel.hidden && dataTransfer.types.includes('Files')),
  );
  addEventListener('dragleave', () => zone.classList.remove('over'));
  addEventListener('drop', ({ dataTransfer: { files } }) => {
    zone.classList.remove('over');
    if (panel.hidden || !files.length) return;
    take(
      files[0],
      files.length > 1 ? `The first of ${files.length} files: the page takes one at a time.` : undefined,
    );
  });
}
