/** Builds `dist/`: the WebAssembly kernels and engine version first, since the bundles embed both. */
import { execFileSync } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { bundle } from './bundle.js';
import { generateEngineVersion, generateKernels } from './generate.js';

await generateKernels();
await generateEngineVersion();
await rm('dist', { recursive: true, force: true });
await bundle();
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'], { stdio: 'inherit' });
