# Needs the secret lacuna-secrets, with the keys token, nats-password and route-password; see docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: lacuna
resources: [nats.yaml, coordinator.yaml, worker.yaml, network-policy.yaml]
labels:
  - pairs: { app.kubernetes.io/part-of: lacuna }
    includeTemplates: true
configMapGenerator:
  - name: lacuna-nats
    files: [nats.conf, cluster.conf]
  - name: lacuna-settings
    literals:
      - LACUNA_HOST=0.0.0.0
      - LACUNA_PORT=8080
      - LACUNA_NATS=nats://lacuna-nats-0.lacuna-nats:4222,nats://lacuna-nats-1.lacuna-nats:4222,nats://lacuna-nats-2.lacuna-nats:4222
      - LACUNA_NATS_USER=lacuna
      - LACUNA_REPLICAS=3
      # A coordinator holds a few copies of a table while it takes it in: raise these with its memory limit.
      - LACUNA_MAX_UPLOAD_MB=768
      - LACUNA_MAX_CELLS=100000000
