import { readFileSync } from "node:fs";

/** Node's types leave this out. */
interface WebAssemblyApi {
  validate(code: Uint8Array): boolean;
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object) => { exports: object };
}

export interface WithMemory {
  memory: { buffer: ArrayBuffer };
}

/** Gives the exports. Undefined where Node runs without WebAssembly, or the processor lacks its vector instructions. */
export function instantiate<Exports extends WithMemory>(file: URL): Exports | undefined {
  const { WebAssembly } = globalThis as { WebAssembly?: WebAssemblyApi };
  const code = readFileSync(file);
  if (!WebAssembly?.validate(code)) return undefined;
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(code)).exports as Exports;
  } catch {
    // A limit on the address space can refuse it its memory.
    return undefined;
  }
}
