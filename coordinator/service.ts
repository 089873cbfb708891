/** `lacuna coordinator`: serves the API and runs jobs. Asked to stop, it hands its jobs back to the queue. */
import { checkExposure } from '../shared/service/access.js';
import { runService, type ServiceSettings } from '../shared/service/service.js';
import { WorkQueue } from '../shared/service/work-queue.js';
import { createApi } from './api/api.js';
import type { Limits } from './api/limits.js';
import { type ExpirySettings, keepSweeping } from './cluster/expiry.js';
import { type Cluster, JobRunner } from './cluster/job-runner.js';
import { JobStore } from './cluster/job-store.js';
import { Roster } from './cluster/roster.js';
import { Tables } from './cluster/tables.js';

const JOBS_AT_ONCE = 32;

export function runCoordinator(settings: ServiceSettings & ExpirySettings & Limits): Promise<void> {
  checkExposure(settings);
  return runService('coordinator', settings, async (service) => {
    const { broker, log, stop } = service;
    const cluster: Cluster = {
      service,
      jobs: new JobStore(broker),
      tables: new Tables(broker.values),
      roster: new Roster(broker),
    };
    const runner = new JobRunner(cluster);
    await cluster.roster.start();
    void keepSweeping(service, settings.retention);
    service.ready(createApi(cluster, settings));
    await new WorkQueue(broker.jobQueue, JOBS_AT_ONCE, (message, free) => runner.handle(message, free), log).run(stop);
  });
}
