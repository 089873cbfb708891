# For each alert, a time at which it must be quiet and one at which it must fire. Run by `npm run test:alerts`.
rule_files: [../../deploy/prometheus/alerts.yaml]
evaluation_interval: 1m

tests:
  - name: the last coordinator goes
    interval: 1m
    input_series:
      - { series: 'up{job="lacuna-coordinator", instance="a"}', values: 1x10 0x20 }
      - { series: 'up{job="lacuna-coordinator", instance="b"}', values: 0x30 }
    alert_rule_test:
      - { alertname: LacunaNoCoordinator, eval_time: 12m, exp_alerts: [] }
      - alertname: LacunaNoCoordinator
        eval_time: 14m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No coordinator answers, so no job can be submitted or go on.

  - name: a worker stays down
    interval: 1m
    input_series:
      - { series: 'up{job="lacuna-worker"}', values: 1x10 0x20 }
      - { series: 'up{job="other"}', values: 0x30 }
    alert_rule_test:
      - { alertname: LacunaServiceDown, eval_time: 15m, exp_alerts: [] }
      - alertname: LacunaServiceDown
        eval_time: 17m
        exp_alerts:
          - exp_labels: { severity: warning, job: lacuna-worker }
            exp_annotations:
              summary: A coordinator or worker does not answer.

  - name: NATS goes briefly, then for good
    interval: 1m
    input_series:
      - { series: 'lacuna_nats_connected{instance="a"}', values: 1 0 1x8 0x10 }
    alert_rule_test:
      - { alertname: LacunaNatsDisconnected, eval_time: 2m, exp_alerts: [] }
      - alertname: LacunaNatsDisconnected
        eval_time: 14m
        exp_alerts:
          - exp_labels: { severity: critical, instance: a }
            exp_annotations:
              summary: A coordinator or worker cannot reach NATS.

  - name: an idle cluster with no workers gets a job
    interval: 1m
    input_series:
      - { series: "lacuna_jobs_running", values: 0x10 1x20 }
      - { series: "lacuna_live_workers", values: 0x30 }
    alert_rule_test:
      - { alertname: LacunaNoWorkers, eval_time: 10m, exp_alerts: [] }
      - alertname: LacunaNoWorkers
        eval_time: 17m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Jobs are waiting and no worker of their version is alive.

  - name: tasks stop finishing
    interval: 1m
    input_series:
      - { series: "lacuna_backlog_tasks", values: 9x60 }
      - { series: 'lacuna_tasks_total{outcome="completed"}', values: 0+5x20 100x40 }
    alert_rule_test:
      - { alertname: LacunaStalled, eval_time: 40m, exp_alerts: [] }
      - alertname: LacunaStalled
        eval_time: 55m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Tasks are waiting and none has finished for 15 minutes.

  - name: a job fails
    interval: 1m
    input_series:
      - { series: 'lacuna_jobs_total{outcome="failed"}', values: 0x10 1x20 }
      - { series: 'lacuna_jobs_total{outcome="cancelled"}', values: 0+1x30 }
    alert_rule_test:
      - { alertname: LacunaJobsFailing, eval_time: 10m, exp_alerts: [] }
      - alertname: LacunaJobsFailing
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: A job failed in the last 15 minutes.

  - name: retries rise from 1% to 20%
    interval: 1m
    input_series:
      - { series: 'lacuna_tasks_total{outcome="retried"}', values: 0+1x30 50+20x30 }
      - { series: 'lacuna_tasks_total{outcome="completed"}', values: 0+100x61 }
    alert_rule_test:
      - { alertname: LacunaTasksRetried, eval_time: 30m, exp_alerts: [] }
      - alertname: LacunaTasksRetried
        eval_time: 55m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: More than one task in twenty is delivered again.

  - name: jobs start to wait
    interval: 1m
    input_series:
      - { series: 'lacuna_job_wait_seconds_bucket{le="60"}', values: 0+1x30 30x40 }
      - { series: 'lacuna_job_wait_seconds_bucket{le="300"}', values: 0+1x71 }
      - { series: 'lacuna_job_wait_seconds_bucket{le="+Inf"}', values: 0+1x71 }
    alert_rule_test:
      - { alertname: LacunaJobsWaiting, eval_time: 30m, exp_alerts: [] }
      - alertname: LacunaJobsWaiting
        eval_time: 60m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: One job in ten waits over a minute for a coordinator.

  - name: a restart does not hide the last success
    interval: 1m
    input_series:
      - { series: "lacuna_last_success_timestamp_seconds", values: 0x60 3600x60 0x1600 }
    alert_rule_test:
      - { alertname: LacunaNoRecentSuccess, eval_time: 26h30m, exp_alerts: [] }
      - alertname: LacunaNoRecentSuccess
        eval_time: 27h30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: No job has succeeded for 26 hours.
