# Needs PostgreSQL, an OpenID issuer, and the Secret "gms". See docs/guides/deployment.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: gms
spec:
  replicas: 2
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app.kubernetes.io/name: gms}
  template:
    metadata:
      labels: {app.kubernetes.io/name: gms}
    spec:
      automountServiceAccountToken: false
      # The Service would otherwise add variables that start with GMS_.
      enableServiceLinks: false
      # The drain delay, and 20 seconds for requests in flight.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: gms}
      containers:
        - name: gms
          image: gms:dev
          args: [serve, "--listen=:8080", --data-dir=/data, --drain-delay=5s]
          env:
            - {name: GOMEMLIMIT, value: 900MiB}
            # Named, so that no pod starts without them, on a database or key of its own.
            - name: GMS_DATABASE_URL
              valueFrom:
                secretKeyRef: {name: gms, key: GMS_DATABASE_URL}
            - name: GMS_ISSUER
              valueFrom:
                secretKeyRef: {name: gms, key: GMS_ISSUER}
          envFrom:
            - secretRef: {name: gms}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 150
          # Not /readyz: a restart does not bring a database back.
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 2
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {cpu: "2", memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: data, mountPath: /data}
      volumes:
        - name: data
          emptyDir: {sizeLimit: 16Mi}
---
apiVersion: v1
kind: Service
metadata:
  name: gms
spec:
  selector: {app.kubernetes.io/name: gms}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: gms
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: gms}
