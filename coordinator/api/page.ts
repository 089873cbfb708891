/** The page at the coordinator's address: jobs and workers. It has no scripts, and its links are relative. */
import { ENGINE_VERSION } from '../../shared/generated/version.js';
import {
  hasEnded,
  JOB_STATES,
  type JobList,
  type JobQuery,
  type JobSummary,
  secondsTaken,
  type WorkerSummary,
} from '../../shared/protocol/api.js';
import { REPORT_FILE } from '../../shared/protocol/job.js';
import { firstOf, html, Markup, quantity, SELF_CONTAINED, showing } from '../../shared/report/html.js';
import { COLOURS, STYLE } from '../../shared/report/style.js';
import { displayText, durationText } from '../../shared/wording.js';

const REFRESH_SECONDS = 3;
const MOST_WORKERS = 100;
const LONGEST_LABEL = 32;

const PAGE_STYLE = `
body{max-width:72rem}
table{width:100%}
nav{display:flex;flex-wrap:wrap;gap:.25rem 1.25rem;margin:1rem 0;font-size:.925rem}
nav [aria-current]{color:inherit;font-weight:700;text-decoration:none}
progress{width:5rem;margin-right:.5rem;vertical-align:middle;accent-color:${COLOURS.main}}
.running{color:${COLOURS.main};font-weight:600}
.failed{color:${COLOURS.contrast};font-weight:600}
.queued,.cancelled{color:${COLOURS.muted}}
tr:has(+.reason) td{border-bottom:0}
.reason td{padding-top:0;color:${COLOURS.contrast};white-space:normal}`;

export interface Overview {
  readonly query: JobQuery;
  readonly list: JobList;
  readonly workers: readonly WorkerSummary[];
}

function address(query: JobQuery): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  return `?${new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)]))}`;
}

function filters({ query: { state, limit }, list: { counts } }: Overview): Markup {
  const total = Object.values(counts).reduce((sum, count) => sum + count, 0);
  const links = [undefined, ...JOB_STATES].map((choice) => {
    const current = choice === state ? html` aria-current="page"` : html``;
    const text = choice ? `${choice} ${counts[choice]}` : `all ${total}`;
    return html`<a href="${address({ state: choice, limit })}"${current}>${text}</a>`;
  });
  return html`<nav aria-label="States">${links}</nav>`;
}

function progressCell({ id, state, progress: { stage, done, total } }: JobSummary): Markup {
  if (state === 'done')
    return html`<a href="v1/jobs/${id}/files/${REPORT_FILE}">Report</a> · ${quantity(done, 'task')}`;
  if (total === 0) return html``;
  if (hasEnded(state)) return html`${done} of ${quantity(total, 'task')}`;
  return html`<progress value="${done}" max="${total}"></progress>${displayText(stage, LONGEST_LABEL)} ${done}/${total}`;
}

function jobRows(job: JobSummary): Markup {
  const { id, state, analysis, data, submittedAt, error } = job;
  const reason = error ? html`<tr class="reason"><td></td><td colspan="6">${error.message}</td></tr>\n` : html``;
  return html`<tr><td><a href="v1/jobs/${id}"><code>${id}</code></a></td><td class="${state}">${state}</td>
<td>${analysis}</td><td title="${data}">${displayText(data, LONGEST_LABEL)}</td>
<td>${submittedAt.slice(0, 19).replace('T', ' ')}</td><td class="number">${durationText(secondsTaken(job))}</td>
<td>${progressCell(job)}</td></tr>\n${reason}`;
}

function jobTable({ query, list: { jobs, next } }: Overview): Markup {
  if (jobs.length === 0) return html`<p class="note">There are no ${query.state ?? ''} jobs.</p>`;
  return html`<div class="scroll"><table>
<thead><tr><th>job</th><th>state</th><th>analysis</th><th>data</th><th>submitted (UTC)</th><th class="number">time</th><th>progress</th></tr></thead>
<tbody>${jobs.map(jobRows)}</tbody></table></div>
${next ? html`<p class="note"><a href="${address({ ...query, before: next })}">Older jobs</a></p>` : html``}`;
}

function workerTable(workers: readonly WorkerSummary[]): Markup {
  if (workers.length === 0) return html`<p class="note">No worker is alive.</p>`;
  const rows = workers.slice(0, MOST_WORKERS).map(
    ({ id, threads, fleet, sameVersion }) => html`<tr><td><code>${displayText(id)}</code></td>
<td class="number">${threads}</td><td>${sameVersion ? ENGINE_VERSION : `${displayText(fleet)} (another version)`}</td></tr>\n`,
  );
  return html`<div class="scroll"><table>
<thead><tr><th>worker</th><th class="number">threads</th><th>engine</th></tr></thead>
<tbody>${rows}</tbody></table></div>${showing(firstOf(MOST_WORKERS, workers.length, 'worker'))}`;
}

const NO_WORKER = html`<aside class="warnings">No worker of this engine version is alive, so jobs wait.
Start one with <code>lacuna worker</code>.</aside>`;

export function renderPage(overview: Overview): string {
  const ours = overview.workers.filter(({ sameVersion }) => sameVersion);
  const threads = ours.reduce((sum, worker) => sum + worker.threads, 0);
  return html`<!doctype html>
<html lang="en">
<head>
${SELF_CONTAINED}
<meta http-equiv="refresh" content="${REFRESH_SECONDS}">
<title>Jobs and workers · Lacuna</title>
<style>${new Markup(STYLE + PAGE_STYLE)}</style>
</head>
<body>
<header><p class="brand">Lacuna cluster</p><h1>Jobs and workers</h1>
<p>${quantity(ours.length, 'worker')} · ${quantity(threads, 'thread')} · engine ${ENGINE_VERSION} · refreshed every ${REFRESH_SECONDS} s</p></header>
<main>
${ours.length === 0 ? NO_WORKER : html``}
<h2>Jobs</h2>
${filters(overview)}
${jobTable(overview)}
<h2>Workers</h2>
<section>${workerTable(overview.workers)}</section>
</main>
</body>
</html>
`.source;
}
