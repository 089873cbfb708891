# What to do about each alert is in docs/monitoring.md.
groups:
  - name: lacuna
    rules:
      - alert: LacunaNoCoordinator
        expr: absent(up{job="lacuna-coordinator"} == 1)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No coordinator answers, so no job can be submitted or go on.

      - alert: LacunaServiceDown
        expr: up{job=~"lacuna-(coordinator|worker)"} == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: A coordinator or worker does not answer.

      - alert: LacunaNatsDisconnected
        expr: lacuna_nats_connected == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: A coordinator or worker cannot reach NATS.

      - alert: LacunaNoWorkers
        expr: sum(lacuna_jobs_running) > 0 and max(lacuna_live_workers) == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Jobs are waiting and no worker of their version is alive.

      - alert: LacunaStalled
        expr: sum(lacuna_backlog_tasks) > 0 and sum(rate(lacuna_tasks_total{outcome="completed"}[15m])) == 0
        for: 15m
        labels: { severity: critical }
        annotations:
          summary: Tasks are waiting and none has finished for 15 minutes.

      - alert: LacunaJobsFailing
        expr: sum(increase(lacuna_jobs_total{outcome="failed"}[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: A job failed in the last 15 minutes.

      - alert: LacunaTasksRetried
        expr: >-
          sum(rate(lacuna_tasks_total{outcome="retried"}[10m]))
          > 0.05 * sum(rate(lacuna_tasks_total{outcome="completed"}[10m]))
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: More than one task in twenty is delivered again.

      - alert: LacunaJobsWaiting
        expr: histogram_quantile(0.9, sum by (le) (rate(lacuna_job_wait_seconds_bucket[15m]))) > 60
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: One job in ten waits over a minute for a coordinator.

      - alert: LacunaNoRecentSuccess
        expr: time() - (max(max_over_time(lacuna_last_success_timestamp_seconds[7d])) > 0) > 26 * 3600
        labels: { severity: warning }
        annotations:
          summary: No job has succeeded for 26 hours.
