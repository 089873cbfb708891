# KEDA's JetStream scaler would see only the few tasks that each job has queued. The gauge counts them all.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: lacuna-worker
spec:
  scaleTargetRef: { name: lacuna-worker }
  minReplicaCount: 1
  maxReplicaCount: 50
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        # A plan's backlog empties between its rounds, and a new worker starts with a cold cache.
        scaleDown: { stabilizationWindowSeconds: 300 }
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus-operated.monitoring:9090
        query: sum(lacuna_backlog_tasks{namespace="lacuna"})
        # Tasks for each worker: two for each of its four threads.
        threshold: "8"
