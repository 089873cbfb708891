# The monitored cluster, with as many workers as its backlog needs.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: lacuna
resources: [../monitoring, scaled-object.yaml]
patches:
  # Otherwise each apply would undo KEDA's choice.
  - target: { kind: Deployment, name: lacuna-worker }
    patch: |
      - { op: remove, path: /spec/replicas }
