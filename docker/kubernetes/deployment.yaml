apiVersion: apps/v1
kind: Deployment
metadata:
  name: eigenserve
spec:
  selector:
    matchLabels: {app: eigenserve}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app: eigenserve}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      # The pause before SIGTERM, then --drain.
      terminationGracePeriodSeconds: 45
      automountServiceAccountToken: false
      enableServiceLinks: false
      containers:
        - name: eigenserve
          image: eigenserve:0.1.0
          ports:
            - {name: http, containerPort: 8080}
          env:
            - {name: EIGENSERVE_JOBS, value: "postgresql://eigenserve@eigenserve-database/eigenserve"}
            - name: PGPASSWORD
              valueFrom:
                secretKeyRef: {name: eigenserve-database, key: password}
          # The number of workers and the memory budget follow these limits.
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {cpu: "2", memory: 4Gi}
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
          lifecycle:
            # Lets the Service forget the pod before it stops taking work. It needs Kubernetes 1.30.
            preStop:
              sleep: {seconds: 5}
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            seccompProfile: {type: RuntimeDefault}
