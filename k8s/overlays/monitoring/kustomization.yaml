# The base, scraped by the Prometheus Operator from the namespace "monitoring".
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: lacuna
resources: [../../base, service-monitors.yaml, network-policy.yaml]
