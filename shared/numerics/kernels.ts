/**
 * The WebAssembly kernels of `assembly/`, with one instance and one memory for each thread.
 * The memory is declared shared only because views on shared memory stay valid when it grows.
 */
import { KERNELS_BASE64 } from '../generated/kernels.js';
import type { Kernels } from './kernel-types.js';

export const PAGE_BYTES = 65_536;
export const MAX_PAGES = 65_536;
/** Enough for the kernels' static buffers. */
const INITIAL_PAGES = 64;

export const memory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: MAX_PAGES, shared: true });

const compiled = new WebAssembly.Module(Buffer.from(KERNELS_BASE64, 'base64'));

export const kernels = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernels;
