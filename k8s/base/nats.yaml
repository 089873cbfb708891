apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: lacuna-nats
spec:
  replicas: 3
  serviceName: lacuna-nats
  # No server is healthy until a majority is up.
  podManagementPolicy: Parallel
  selector:
    matchLabels: { app.kubernetes.io/name: lacuna-nats }
  template:
    metadata:
      labels: { app.kubernetes.io/name: lacuna-nats }
    spec:
      terminationGracePeriodSeconds: 60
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
            matchLabels: { app.kubernetes.io/name: lacuna-nats }
      containers:
        - name: nats
          image: nats:2.14.0-alpine
          args: [--config, /etc/nats/nats.conf]
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef: { fieldPath: metadata.name }
            - name: CLIENT_SECRET
              valueFrom:
                secretKeyRef: { name: lacuna-secrets, key: nats-password }
            - name: ROUTE_SECRET
              valueFrom:
                secretKeyRef: { name: lacuna-secrets, key: route-password }
            # NATS parses a variable's value, so without the inner quotes a password that starts with a digit is a number.
            - { name: NATS_PASSWORD, value: '"$(CLIENT_SECRET)"' }
            - { name: ROUTE_PASSWORD, value: '"$(ROUTE_SECRET)"' }
            - { name: ROUTE_0, value: '"nats://route:$(ROUTE_SECRET)@lacuna-nats-0.lacuna-nats:6222"' }
            - { name: ROUTE_1, value: '"nats://route:$(ROUTE_SECRET)@lacuna-nats-1.lacuna-nats:6222"' }
            - { name: ROUTE_2, value: '"nats://route:$(ROUTE_SECRET)@lacuna-nats-2.lacuna-nats:6222"' }
            - { name: GOMEMLIMIT, value: 1600MiB }
          ports:
            - { name: client, containerPort: 4222 }
            - { name: route, containerPort: 6222 }
            - { name: monitor, containerPort: 8222 }
          # The full check waits for streams to catch up, so an update never has two servers behind at once.
          startupProbe:
            httpGet: { path: /healthz, port: monitor }
            timeoutSeconds: 5
            failureThreshold: 90
          livenessProbe:
            httpGet: { path: "/healthz?js-enabled-only=true", port: monitor }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: "/healthz?js-server-only=true", port: monitor }
            timeoutSeconds: 5
          resources:
            requests: { cpu: 500m, memory: 2Gi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: config, mountPath: /etc/nats, readOnly: true }
            - { name: data, mountPath: /data }
      volumes:
        - name: config
          configMap: { name: lacuna-nats }
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 50Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: lacuna-nats
  labels: { app.kubernetes.io/name: lacuna-nats }
spec:
  clusterIP: None
  # The servers must find each other before any is ready.
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: lacuna-nats }
  ports:
    - { name: client, port: 4222, targetPort: client }
    - { name: route, port: 6222, targetPort: route }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lacuna-nats
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: lacuna-nats }
