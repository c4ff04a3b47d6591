/** Finds the line of the user's code that called an op. */

/** An error whose stack is deep enough to reach past the library. The stack is only spelt out when it is read. */
export function markCall(): Error {
  const engine = Error as { stackTraceLimit?: number };
  const limit = engine.stackTraceLimit;
  Reflect.set(engine, 'stackTraceLimit', 30);
  const mark = new Error();
  Reflect.set(engine, 'stackTraceLimit', limit);
  return mark;
}

/** The first frame outside the library. Where one bundle holds both, there is no telling, so it gives all frames. */
export function callSite({ stack = '' }: Error): string {
  const frames = stack.split('\n').filter((line) => /:\d+:\d+\)?$/.test(line));
  const ownFile = /([^\s(@]*):\d+:\d+\)?$/.exec(frames[0])?.[1] ?? '';
  // The library is a folder of sources, a folder of built chunks, or one file.
  const library = ownFile.replace(/(tools\/debug\/|(?<=dist\/)(chunks\/)?)[^/]*$/, '');
  const outside = frames.find(
    (frame) => !frame.includes(library) && !/\b(node|ext):|node_modules/.test(frame),
  );
  return (outside ?? frames.join('\n')).trim().replace(/^at (async )?/, '');
}
