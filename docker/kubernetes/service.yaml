apiVersion: v1
kind: Service
metadata:
  name: eigenserve
spec:
  selector: {app: eigenserve}
  ports:
    - {name: http, port: 80, targetPort: http}
