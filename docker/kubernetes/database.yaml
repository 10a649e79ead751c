# The jobs' PostgreSQL. Make its secret first:
#   kubectl create secret generic eigenserve-database --from-literal=password="$(openssl rand -hex 16)"
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: eigenserve-database
spec:
  serviceName: eigenserve-database
  selector:
    matchLabels: {app: eigenserve-database}
  template:
    metadata:
      labels: {app: eigenserve-database}
    spec:
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 999, fsGroup: 999}
      containers:
        - name: postgres
          image: postgres:15
          env:
            - {name: POSTGRES_USER, value: eigenserve}
            - {name: PGDATA, value: /var/lib/postgresql/data/jobs}
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: {name: eigenserve-database, key: password}
          ports:
            - {name: postgres, containerPort: 5432}
          resources:
            requests: {cpu: 500m, memory: 1Gi}
          readinessProbe:
            exec:
              command: [pg_isready, --host, 127.0.0.1, --username, eigenserve]
          volumeMounts:
            - {name: data, mountPath: /var/lib/postgresql/data}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        # --max-jobs-size twice over, for rows that await vacuuming, and the database's log.
        resources:
          requests: {storage: 10Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: eigenserve-database
spec:
  clusterIP: None
  selector: {app: eigenserve-database}
  ports:
    - {name: postgres, port: 5432}
