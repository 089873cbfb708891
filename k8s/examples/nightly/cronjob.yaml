apiVersion: batch/v1
kind: CronJob
metadata:
  name: lacuna-nightly
spec:
  schedule: "0 2 * * *"
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 4
      # Status 2 means that the input was refused, which no retry mends.
      podFailurePolicy:
        rules:
          - action: FailJob
            onExitCodes: { operator: In, values: [2] }
      template:
        metadata:
          labels: { app.kubernetes.io/name: lacuna-nightly, lacuna-client: "true" }
        spec:
          restartPolicy: Never
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext:
            runAsNonRoot: true
            runAsUser: 1000
            runAsGroup: 1000
            fsGroup: 1000
            seccompProfile: { type: RuntimeDefault }
          containers:
            - name: submit
              image: lacuna:0.1.0
              args:
                - mice
                - /batch/input.csv
                - --m=20
                - --server=http://lacuna-coordinator:8080
                # A pod that is started again waits for the job that the first one submitted.
                - --idempotency-key=$(JOB_NAME)
                - --out=/batch/results/$(JOB_NAME)
              env:
                - name: JOB_NAME
                  valueFrom:
                    fieldRef: { fieldPath: "metadata.labels['batch.kubernetes.io/job-name']" }
                - name: LACUNA_TOKEN
                  valueFrom:
                    secretKeyRef: { name: lacuna-secrets, key: token }
              resources:
                requests: { cpu: 250m, memory: 1Gi }
                limits: { memory: 2Gi }
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities: { drop: [ALL] }
              volumeMounts:
                - { name: batch, mountPath: /batch }
          volumes:
            - name: batch
              persistentVolumeClaim: { claimName: lacuna-batch }
