# Lacuna's pods may call only NATS and DNS, and take no calls but those allowed below.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lacuna
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/part-of: lacuna }
  policyTypes: [Ingress, Egress]
  egress:
    - to:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: lacuna-nats }
      ports: [{ port: 4222 }, { port: 6222 }]
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lacuna-nats
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: lacuna-nats }
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: lacuna-coordinator }
        - podSelector:
            matchLabels: { app.kubernetes.io/name: lacuna-worker }
      ports: [{ port: 4222 }]
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: lacuna-nats }
      ports: [{ port: 6222 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lacuna-api
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: lacuna-coordinator }
  ingress:
    - from:
        - podSelector:
            matchLabels: { lacuna-client: "true" }
        - namespaceSelector:
            matchLabels: { lacuna-client: "true" }
      ports: [{ port: 8080 }]
