# One of everything, for a trial or a small team. Jobs outlive any restart, but not the loss of the one volume.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: lacuna
resources: [../../base]
replicas:
  - { name: lacuna-nats, count: 1 }
  - { name: lacuna-coordinator, count: 1 }
  - { name: lacuna-worker, count: 1 }
configMapGenerator:
  - name: lacuna-nats
    behavior: merge
    literals: ["cluster.conf=# A single server has no routes."]
  - name: lacuna-settings
    behavior: merge
    literals:
      - LACUNA_NATS=nats://lacuna-nats-0.lacuna-nats:4222
      - LACUNA_REPLICAS=1
      - LACUNA_CACHE_MB=256
patches:
  - patch: |
      apiVersion: apps/v1
      kind: StatefulSet
      metadata: { name: lacuna-nats }
      spec:
        template:
          spec:
            containers:
              - name: nats
                env:
                  - { name: ROUTE_0, $patch: delete }
                  - { name: ROUTE_1, $patch: delete }
                  - { name: ROUTE_2, $patch: delete }
  - target: { kind: StatefulSet, name: lacuna-nats }
    patch: |
      - { op: replace, path: /spec/volumeClaimTemplates/0/spec/resources/requests/storage, value: 10Gi }
      - { op: replace, path: /spec/template/spec/containers/0/resources/requests, value: { cpu: 100m, memory: 256Mi } }
  - target: { kind: Deployment, name: lacuna-coordinator }
    patch: |
      - { op: replace, path: /spec/template/spec/containers/0/resources/requests, value: { cpu: 100m, memory: 512Mi } }
  - target: { kind: Deployment, name: lacuna-worker }
    patch: |
      - op: replace
        path: /spec/template/spec/containers/0/resources
        value: { requests: { cpu: "1", memory: 1Gi }, limits: { cpu: "2", memory: 4Gi } }
