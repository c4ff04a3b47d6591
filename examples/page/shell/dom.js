/** Makes elements. Strings become text nodes, so nothing from a user's file is ever parsed as HTML. */

const fill = (node, attributes, children) => {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') node.addEventListener(name.slice(2), value);
    else if (value !== false && value !== undefined) node.setAttribute(name, value === true ? '' : value);
  }
  node.append(...children.flat(2).filter((child) => child || child === 0));
  return node;
};

/** An HTML element. An attribute such as `onclick` is a listener, and false or missing children are left out. */
export const element = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

/** The same for SVG. */
export const shape = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** A button that calls `onclick`. */
export const button = (label, onclick, attributes = {}) =>
  element('button', { type: 'button', onclick, ...attributes }, label);

/** A list to pick from. `choices` has a label for each value. */
export const select = (attributes, choices, chosen) =>
  element(
    'select',
    attributes,
    Object.entries(choices).map(([value, label]) =>
      element('option', { value, selected: value === chosen }, label),
    ),
  );

/** A control under its label. */
export const field = (label, control) =>
  element('label', { class: 'field' }, element('span', {}, label), control);

/** A box for an `'error'` or a `'note'`. */
export const message = (kind, text, ...more) =>
  element(
    'div',
    { class: `message ${kind}`, role: kind === 'error' && 'alert' },
    element('p', {}, text),
    ...more,
  );

/** A heading, with a quieter remark beside it. */
export const heading = (title, remark) =>
  element('h2', {}, title, ' ', element('span', { class: 'quiet' }, remark));

/** The result of `toHTML`, which escapes all names and labels. */
export const tensorView = (html) => Object.assign(element('div', { class: 'tensor' }), { innerHTML: html });
