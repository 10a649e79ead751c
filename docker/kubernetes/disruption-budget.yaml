apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: eigenserve
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: eigenserve}
