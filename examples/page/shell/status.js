/** A tab's line of progress, with its Stop button. */
import { count } from '../../tables/wording.js';
import { button, element } from './dom.js';

const BACKENDS = { webgpu: 'WebGPU', cpu: 'the CPU' };

/** Fills `container`, and returns the ways to change it. */
export function statusLine(container, onStop) {
  const text = element('span', { role: 'status' });
  const bar = element('progress', { hidden: true, 'aria-label': 'Progress' });
  const stop = button('Stop', onStop, { hidden: true });
  container.append(bar, text, stop);
  let began;

  function show(words, isBusy) {
    text.textContent = words;
    bar.hidden = stop.hidden = !isBusy;
    container.closest('section').ariaBusy = isBusy;
    began = isBusy ? (began ?? performance.now()) : undefined;
  }

  return {
    /** Without a `fraction`, the bar only shows that work goes on. */
    working({ stage, fraction }) {
      if (fraction === undefined) bar.removeAttribute('value');
      else bar.value = fraction;
      show(`${stage}…`, true);
    },
    done(what, { backend, pipelinesCompiled }) {
      const time = performance.now() - began;
      const duration = time < 1000 ? `${Math.ceil(time)} ms` : `${(time / 1000).toFixed(1)} s`;
      const compiling = pipelinesCompiled
        ? `, which includes compiling ${count(pipelinesCompiled, 'shader')}`
        : '';
      show(`${what} on ${BACKENDS[backend]} in ${duration}${compiling}.`, false);
    },
    idle: (words = '') => show(words, false),
  };
}
