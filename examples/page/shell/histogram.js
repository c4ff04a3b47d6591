/** Draws the distributions of measure.js. */
import { count, number } from '../../tables/wording.js';
import { element, shape } from './dom.js';

/** Bars of `counts`, under `title` and over the labels of the two ends. `nameOf(place)` names a bar in its tooltip. */
function bars([title, remark], counts, nameOf, ends) {
  const tallest = Math.max(1, ...counts);
  const drawn = counts.map((value, place) => {
    // One outlier among millions must still show.
    const height = value && Math.max(3, (100 * value) / tallest);
    const tooltip = shape('title', {}, `${nameOf(place)}: ${count(value)}`);
    return shape('rect', { x: place + 0.06, width: 0.88, y: 100 - height, height }, tooltip);
  });
  const viewBox = `0 0 ${Math.max(counts.length, 1)} 100`;
  return element(
    'figure',
    { class: `histogram ${title}` },
    element('figcaption', { title: remark || undefined }, remark ? `${title}: ${remark}` : title),
    shape(
      'svg',
      { viewBox, preserveAspectRatio: 'none', role: 'img', 'aria-label': ends.join(' to ') },
      drawn,
    ),
    element(
      'div',
      { class: 'ends' },
      ends.map((end) => element('span', { title: end }, end)),
    ),
  );
}

/** A figure whose `name` is its caption and its class. It has equal bins from `min` to `max`, or one bar for each of `labels`. */
export function histogram(name, { counts, min, max, labels, isDate }, remark) {
  const title = [name, remark];
  if (labels) return bars(title, counts, (place) => labels[place], [...new Set([labels[0], labels.at(-1)])]);
  if (!counts.length) return bars(title, [], undefined, ['no values']);
  const digits = [3, 5, 7].find((each) => min === max || number(min, each) !== number(max, each)) ?? 9;
  const show = isDate
    ? (time) => new Date(time).toISOString().slice(0, 10)
    : (value) => number(value, digits);
  const edge = (place) => show(min + ((max - min) * place) / counts.length);
  return bars(
    title,
    counts,
    (place) => `${edge(place)} to ${edge(place + 1)}`,
    [...new Set([min, max])].map(show),
  );
}
