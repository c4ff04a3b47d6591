/** Refuses to compile WebAssembly from now on, as a content security policy does. The CPU backend then interprets. */
export function forbidWebAssembly() {
  WebAssembly.Module = new Proxy(WebAssembly.Module, {
    construct() {
      throw new WebAssembly.CompileError('Refused by the content security policy.');
    },
  });
}
