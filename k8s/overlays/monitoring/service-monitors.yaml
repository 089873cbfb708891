# Prometheus names each job after its Service, which gives the names that the alerts and the dashboard use.
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: lacuna-coordinator
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: lacuna-coordinator }
  endpoints:
    - { port: http, path: /metrics, interval: 15s }
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: lacuna-worker
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: lacuna-worker }
  endpoints:
    - { port: http, path: /metrics, interval: 15s }
