apiVersion: apps/v1
kind: Deployment
metadata:
  name: lacuna-coordinator
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: lacuna-coordinator }
  template:
    metadata:
      labels: { app.kubernetes.io/name: lacuna-coordinator }
    spec:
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
            matchLabels: { app.kubernetes.io/name: lacuna-coordinator }
      containers:
        - name: coordinator
          image: lacuna:0.1.0
          args: [coordinator]
          envFrom:
            - configMapRef: { name: lacuna-settings }
          env:
            - name: LACUNA_NATS_PASSWORD
              valueFrom:
                secretKeyRef: { name: lacuna-secrets, key: nats-password }
            - name: LACUNA_TOKEN
              valueFrom:
                secretKeyRef: { name: lacuna-secrets, key: token }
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
            requests: { cpu: 500m, memory: 2Gi }
            limits: { memory: 4Gi }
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
  name: lacuna-coordinator
  labels: { app.kubernetes.io/name: lacuna-coordinator }
spec:
  selector: { app.kubernetes.io/name: lacuna-coordinator }
  ports:
    - { name: http, port: 8080, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lacuna-coordinator
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: lacuna-coordinator }
