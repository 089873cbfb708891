apiVersion: 1
providers:
  - name: lacuna
    type: file
    options:
      path: /etc/grafana/dashboards
