/** The pieces that both services build their metrics from. */
import { Counter, collectDefaultMetrics, Gauge, Registry } from 'prom-client';

export function createMetrics(): Registry {
  const metrics = new Registry();
  collectDefaultMetrics({ register: metrics });
  // Gauges named like counters, which `promtool check metrics` refuses.
  for (const kind of ['handles', 'requests', 'resources']) metrics.removeSingleMetric(`nodejs_active_${kind}_total`);
  return metrics;
}

/** Each outcome is counted by one kind of service only, so a sum over all processes counts no task twice. */
export function taskCounter<Outcome extends string>(
  metrics: Registry,
  outcomes: Outcome[],
): (outcome: Outcome) => void {
  return outcomeCounter(metrics, 'lacuna_tasks_total', 'Tasks, by outcome.', outcomes);
}

/** Every outcome starts at zero, so that a rate sees its first increase. */
export function outcomeCounter<Outcome extends string>(
  metrics: Registry,
  name: string,
  help: string,
  outcomes: Outcome[],
): (outcome: Outcome) => void {
  const counter = new Counter({ name, help, labelNames: ['outcome'], registers: [metrics] });
  for (const outcome of outcomes) counter.inc({ outcome }, 0);
  return (outcome) => counter.inc({ outcome });
}

/** A gauge that is read at each scrape. */
export function liveGauge(metrics: Registry, name: string, help: string, read: () => number): void {
  const gauge: Gauge = new Gauge({ name, help, registers: [metrics], collect: () => gauge.set(read()) });
}
