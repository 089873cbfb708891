apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lacuna-metrics
spec:
  podSelector:
    matchExpressions:
      - { key: app.kubernetes.io/name, operator: In, values: [lacuna-coordinator, lacuna-worker] }
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: monitoring }
      ports: [{ port: 8080 }]
