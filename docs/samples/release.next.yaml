kind: Service
metadata: {name: web, namespace: shop}
ports: [80, 443]
---
kind: Deployment
metadata: {name: web, namespace: shop}
spec:
  replicas: 3
  env:
  - name: TZ
    value: UTC
  - name: LOG
    value: info # or debug
  start: |
    migrate
    serve --workers 8
