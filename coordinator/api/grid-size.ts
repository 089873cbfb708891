/** Refuses a search too large for a coordinator to plan. */
import { loadAnalysis } from '../../shared/analyses/registry.js';
import { InputError } from '../../shared/errors.js';
import type { JobSpec } from '../../shared/protocol/job.js';
import type { Limits } from './limits.js';

export async function checkGridSize(job: JobSpec, { maxGrid }: Limits): Promise<void> {
  for (const [what, size] of (await loadAnalysis(job.analysis)).sizes?.(job.options) ?? []) {
    if (size <= maxGrid) continue;
    throw new InputError(
      `grid: ${size} ${what} are more than the limit of ${maxGrid}; give fewer, or raise the coordinator's --max-grid`,
    );
  }
}
