/** A compiled sort. The pairs of a key and a value go to scratch space, where each row is sorted: by insertion if short, else by radix. */

import type { Assembler, Local } from '../../engine/backends/cpu/wasm/assembler.js';
import { axesOf, mergeAxes } from '../../engine/backends/cpu/wasm/axes.js';
import { interleaved } from '../../engine/backends/cpu/wasm/doubles.js';
import type { Operand } from '../../engine/backends/cpu/wasm/instructions.js';
import { fillMemory, i32, i32x4, i64, v128 } from '../../engine/backends/cpu/wasm/instructions.js';
import { overAxes, overElements, smaller } from '../../engine/backends/cpu/wasm/loops.js';
import { Scope } from '../../engine/backends/cpu/wasm/scope.js';
import { sizeOf, upTo } from '../../engine/basics/shape.js';
import {
  LONGEST_INSERTION_SORT,
  MOST_INSERTED_CANDIDATES,
  SHORTEST_WIDE_RADIX_ROW,
} from '../../engine/basics/tuning.js';
import { candidatesFor } from './candidates.js';
import type { SortSpec } from './index.js';

const PAIR_BYTES = 8;
/** The keys that a selection tests at once. */
const SKIPPED_KEYS = 16;

/** Sorts the pairs from `start` to before `end` where they are. Only those before `limit` end up in order, so a later pair that beats none of them takes one comparison. */
function sortByInsertion(
  code: Assembler,
  start: Local,
  end: Local,
  limit: Local,
  unsorted: Operand = i32.add(start, PAIR_BYTES),
): void {
  code.count(
    unsorted,
    end,
    (next) => {
      const pair = code.local('i64', i64.load(next));
      const place = code.integer(i32.select(next, limit, i32.ltU(next, limit)));
      const before = i32.sub(place, PAIR_BYTES);
      code.repeatWhile(i32.and(i32.gtU(place, start), i32.gtU(i32.load(before), i64.wrap(pair))), () => {
        code.emit(i64.store(place, 0, i64.load(before)));
        code.set(place, before);
      });
      code.emit(i64.store(place, 0, pair));
    },
    PAIR_BYTES,
  );
}

/** Sorts the pairs of a row from the lowest digit on. Each pass moves them to the other copy, which is `gap` bytes on. */
function sortByRadix(
  code: Assembler,
  start: Local,
  rowBytes: Local,
  gap: Local,
  digitBits: number,
  passes: number,
): void {
  const tableBytes = 4 * 2 ** digitBits;
  const tables = code.scratch(passes * tableBytes);
  const counterOf = (key: Operand, pass: number): Local =>
    code.integer(i32.add(tables, i32.shl(i32.and(i32.shrU(key, pass * digitBits), 2 ** digitBits - 1), 2)));
  const eachPair = (from: Operand, body: (address: Local) => void): void => {
    code.count(from, code.integer(i32.add(from, rowBytes)), body, PAIR_BYTES);
  };
  code.emit(fillMemory(tables, 0, passes * tableBytes));
  eachPair(start, (address) => {
    const key = code.integer(i32.load(address));
    for (const pass of upTo(passes)) {
      const counter = counterOf(key, pass);
      code.emit(
        i32.store(counter, pass * tableBytes, i32.add(i32.load(counter, pass * tableBytes), PAIR_BYTES)),
      );
    }
  });
  for (const pass of upTo(passes)) {
    const [from, to] = pass % 2 ? [i32.add(start, gap), start] : [start, i32.add(start, gap)];
    const table = pass * tableBytes;
    // Each count becomes the address at which its digit's pairs start.
    const reached = code.integer(to);
    code.count(
      tables,
      code.integer(i32.add(tables, tableBytes)),
      (counter) => {
        const bytes = code.integer(i32.load(counter, table));
        code.emit(i32.store(counter, table, reached));
        code.set(reached, i32.add(reached, bytes));
      },
      4,
    );
    eachPair(from, (address) => {
      const pair = code.local('i64', i64.load(address));
      const counter = counterOf(i64.wrap(pair), pass);
      const place = code.integer(i32.load(counter, table));
      code.emit(i32.store(counter, table, i32.add(place, PAIR_BYTES)), i64.store(place, 0, pair));
    });
  }
}

/** Stores only the first few of each row. See `candidatesFor`. */
function compileSelection({ bits, kept, ...spec }: SortSpec, code: Assembler): void {
  // A few are kept in order all along, which lowers the limit soonest.
  const inserts = (kept as number) <= MOST_INSERTED_CANDIDATES;
  const room = inserts ? (kept as number) + 1 : candidatesFor(kept as number);
  const [load, store] = mergeAxes(0, spec.load, mergeAxes(1, spec.store)[0]);
  const rowAxes = axesOf(load, 0);
  const copyBytes = PAIR_BYTES * (room + 4);
  const pairs = code.scratch(2 * copyBytes);
  const [length, wanted, gap] = [load.groups[1][0], kept as number, copyBytes].map((count) =>
    code.argument(count),
  );
  const lastStretch = code.integer(i32.sub(length, SKIPPED_KEYS));
  const cut = code.integer(i32.add(pairs, i32.mul(wanted, PAIR_BYTES)));
  const full = code.integer(i32.add(pairs, code.argument(PAIR_BYTES * room)));
  overAxes(code, load, rowAxes, [Scope.of(code, load), Scope.of(code, store)], ([source, sink]) => {
    const [next, filled, sorted] = [0, pairs, pairs].map((start) => code.integer(start));
    const [limit, takesAll] = [0, -1].map((word) => code.vector(code.constant(word, 'int32')));
    code.repeatWhile(i32.ltS(next, length), () => {
      code.repeatWhile(i32.and(i32.ltS(next, length), i32.ltU(filled, full)), () => {
        // Most stretches have no candidate.
        const skips = code.integer(i32.eqz(v128.anyTrue(takesAll)));
        code.repeatWhile(i32.and(skips, i32.ltS(next, lastStretch)), () => {
          const lowest = upTo(SKIPPED_KEYS / 4)
            .map((i): Operand => source.at(rowAxes.length, i32.add(next, 4 * i), true).results[0])
            .reduce((a, b) => i32x4.minU(a, b));
          code.when(
            v128.anyTrue(i32x4.ltU(lowest, limit)),
            () => code.set(skips, 0),
            () => code.set(next, i32.add(next, SKIPPED_KEYS)),
          );
        });
        // The last four overlap those before.
        const first = smaller(code, next, i32.sub(length, 4));
        const [keys, values] = source.at(rowAxes.length, first, true).results;
        const isLow = code.vector(v128.or(i32x4.ltU(keys, limit), takesAll));
        code.when(v128.anyTrue(isLow), () => {
          const isNew = i32x4.leS(i32x4.splat(i32.sub(next, first)), code.words4(0, 1, 2, 3));
          const taken = code.vector(v128.and(isLow, isNew));
          for (const lane of upTo(4)) {
            code.emit(
              v128.store32Lane(lane, filled, keys),
              v128.store32Lane(lane, i32.add(filled, 4), values),
            );
            code.set(filled, i32.add(filled, i32.and(i32x4.extractLane(lane, taken), PAIR_BYTES)));
          }
        });
        code.set(next, i32.add(next, 4));
      });
      if (inserts) sortByInsertion(code, pairs, filled, cut, sorted);
      else sortByRadix(code, pairs, code.integer(i32.sub(filled, pairs)), gap, 8, 2 * Math.ceil(bits / 16));
      code.set(filled, cut);
      code.set(sorted, cut);
      code.set(limit, v128.load32Splat(i32.sub(filled, PAIR_BYTES)));
      code.set(takesAll, code.constant(0));
    });
    code.count(0, wanted, (i) =>
      sink
        .at(rowAxes.length, i)
        .store(code.vector(v128.load32Splat(i32.add(pairs, i32.mul(i, PAIR_BYTES)), 4))),
    );
  });
}

function compileWholeSort({ bits, kept, load, store }: SortSpec, code: Assembler): void {
  const [rows, length] = load.groups.map(sizeOf);
  const wanted = kept ?? length;
  const passes =
    wanted <= LONGEST_INSERTION_SORT ? 0 : Math.ceil(bits / (length >= SHORTEST_WIDE_RADIX_ROW ? 11 : 8));
  const digitBits = Math.ceil(bits / passes);
  const bytes = PAIR_BYTES * rows * length;
  const [rowBytes, wantedBytes, gap] = [PAIR_BYTES * length, PAIR_BYTES * wanted, bytes + 32].map((count) =>
    code.argument(count),
  );
  const pairs = code.scratch((passes ? 2 : 1) * (bytes + 32));
  const cursor = code.integer(pairs);
  overElements(code, load, ({ results: [keys, values] }, lanes) => {
    code.emit(
      interleaved(keys, values).map((twoPairs, i) => v128.store(cursor, 2 * PAIR_BYTES * i, twoPairs)),
    );
    code.set(cursor, i32.add(cursor, PAIR_BYTES * lanes));
  });
  code.count(
    pairs,
    cursor,
    (start) => {
      if (passes) sortByRadix(code, start, rowBytes, gap, digitBits, passes);
      else
        sortByInsertion(
          code,
          start,
          code.integer(i32.add(start, rowBytes)),
          code.integer(i32.add(start, wantedBytes)),
        );
    },
    rowBytes,
  );
  code.set(cursor, passes % 2 ? i32.add(pairs, gap) : pairs);
  overElements(code, store, (scope, lanes) => {
    scope.store(
      code.vector(
        lanes > 1
          ? v128.shuffle(v128.load(cursor), v128.load(cursor, 16), [1, 3, 5, 7])
          : v128.load32Splat(cursor, 4),
      ),
    );
    code.set(cursor, i32.add(cursor, PAIR_BYTES * lanes));
  });
}

/** See the file's header. */
export function compileSort(spec: SortSpec, code: Assembler): boolean {
  const selects = sizeOf(spec.store.groups[1]) < sizeOf(spec.load.groups[1]);
  (selects ? compileSelection : compileWholeSort)(spec, code);
  return true;
}
