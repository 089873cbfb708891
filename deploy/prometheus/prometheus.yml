# Finds the services by their names in the compose file. The alerts and the dashboard rely on the two job names.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yaml]

scrape_configs:
  - job_name: lacuna-coordinator
    dns_sd_configs:
      - { names: [coordinator], type: A, port: 8080 }
  - job_name: lacuna-worker
    dns_sd_configs:
      - { names: [worker], type: A, port: 8080 }
