import type { Node } from '../../engine/graph/node.js';
import type { Calculus, Gradients, Pull } from '../primitive.js';
import type { WriteMode } from './index.js';

/** For each update, the product of the others at its position: sorted side by side, those before times those after. */
function productOfRivals(positions: Node, updates: Node, calculus: Calculus): Node {
  const { apply, cast, chain, delayed, filled, int, iota, pick, recurrence, reshape, scatter, sort } =
    calculus;
  const { size, shape } = updates;
  const order = sort(reshape(cast(positions, 'uint32'), [size]), iota([size]), 0);
  const [places, factors] = [positions, updates].map((x) => pick(x, order));
  const [before, after] = [false, true].map((reverse) => {
    const continues = apply('equal', places, delayed(places, int(-1), 0, reverse));
    const previous = chain(delayed(factors, 0, 0, reverse), continues);
    return recurrence(previous, cast(apply('logicalNot', continues), updates.dtype), 0, reverse);
  });
  return scatter('setDistinct', filled(0, shape, updates.dtype), order, chain(before, after));
}

/** The gradients of a scatter's base and updates. */
export function scatterGradient(
  { params: mode, inputs: [base, positions, updates], y, g }: Pull<WriteMode>,
  calculus: Calculus,
): Gradients {
  const { apply, cast, chain, filled, int, iota, pick, pulledBack, scatter } = calculus;
  const lands = apply('lessEqual', int(0), positions);
  const atTarget = (x: Node): Node => pick(x, apply('maximum', positions, int(0)));
  const received = (x: Node): Node => chain(atTarget(x), lands);
  if (mode === 'add') return [g, undefined, received(g)];
  if (mode === 'mul') {
    const factors = scatter(mode, filled(1, y.shape, y.dtype), positions, updates);
    return [
      pulledBack(g, factors),
      undefined,
      pulledBack(received(pulledBack(g, base)), productOfRivals(positions, updates, calculus)),
    ];
  }
  if (mode === 'min' || mode === 'max') {
    const [stays, wins] = [apply('equal', base, y), apply('equal', updates, atTarget(y))];
    const ties = scatter('add', cast(stays, 'int32'), positions, wins);
    const share = apply('div', g, cast(ties, g.dtype));
    return [chain(share, stays), undefined, chain(received(share), wins)];
  }
  const turn = iota(updates.shape);
  const isLast =
    mode === 'set' ? apply('equal', turn, atTarget(scatter('max', int(0, y.shape), positions, turn))) : 1;
  return [
    scatter(mode, g, positions, filled(0, updates.shape, g.dtype)),
    undefined,
    chain(received(g), isLast),
  ];
}
