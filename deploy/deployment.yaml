apiVersion: apps/v1
kind: Deployment
metadata:
  name: tailgauge
  labels:
    app.kubernetes.io/name: tailgauge
spec:
  # The autoscaler owns the number of replicas.
  selector:
    matchLabels:
      app.kubernetes.io/name: tailgauge
  strategy:
    rollingUpdate:
      maxUnavailable: 0
  template:
    metadata:
      labels:
        app.kubernetes.io/name: tailgauge
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8000"
        prometheus.io/path: /metrics
    spec:
      automountServiceAccountToken: false
      # Otherwise the Service of the same name sets TAILGAUGE_PORT to its own address.
      enableServiceLinks: false
      # The pause before SIGTERM, a wait in the queue, the deadline, and half as long again to send the reply.
      terminationGracePeriodSeconds: 110
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: tailgauge
      containers:
        - name: tailgauge
          image: tailgauge
          ports:
            - name: http
              containerPort: 8000
          env:
            - name: TAILGAUGE_API_KEYS_FILE
              value: /etc/tailgauge/keys
          volumeMounts:
            - name: keys
              mountPath: /etc/tailgauge
              readOnly: true
          # docs/operations.md derives the memory.
          resources:
            requests:
              cpu: "2"
              memory: 6Gi
            limits:
              cpu: "2"
              memory: 6Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          # The port opens once the kernels are compiled.
          startupProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 2
            failureThreshold: 90
          readinessProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet:
              path: /healthz
              port: http
            periodSeconds: 10
            timeoutSeconds: 5
          lifecycle:
            # The Service stops sending requests a moment after the pod is told to go.
            preStop:
              exec:
                command: [sleep, "5"]
      volumes:
        - name: keys
          secret:
            secretName: tailgauge-keys
            defaultMode: 0440
