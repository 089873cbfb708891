# Imputes input.csv each night. It needs a volume claim, lacuna-batch, that holds the file and takes the results.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: lacuna
resources: [cronjob.yaml]
