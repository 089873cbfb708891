apiVersion: apps/v1
kind: Deployment
metadata:
  name: lacuna-worker
spec:
  replicas: 3
  selector:
    matchLabels: { app.kubernetes.io/name: lacuna-worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: lacuna-worker }
    spec:
      # Time to finish the tasks in hand. Any that remain go to other workers.
      terminationGracePeriodSeconds: 300
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: lacuna-worker }
      containers:
        - name: worker
          image: lacuna:0.1.0
          args: [worker]
          envFrom:
            - configMapRef: { name: lacuna-settings }
          env:
            - name: LACUNA_NATS_PASSWORD
              valueFrom:
                secretKeyRef: { name: lacuna-secrets, key: nats-password }
          ports:
            - { name: http, containerPort: 8080 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 10
            failureThreshold: 12
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: { cpu: "4", memory: 8Gi }
            # The CPU limit sets the number of threads.
            limits: { cpu: "4", memory: 8Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: scratch, mountPath: /tmp }
      volumes:
        - { name: scratch, emptyDir: {} }
---
apiVersion: v1
kind: Service
metadata:
  name: lacuna-worker
  labels: { app.kubernetes.io/name: lacuna-worker }
spec:
  # Only Prometheus calls workers.
  clusterIP: None
  selector: { app.kubernetes.io/name: lacuna-worker }
  ports:
    - { name: http, port: 8080, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lacuna-worker
spec:
  maxUnavailable: 25%
  selector:
    matchLabels: { app.kubernetes.io/name: lacuna-worker }
