kind: Deployment
metadata: {name: web, namespace: shop}
spec:
  replicas: 2
  env:
  - name: LOG
    value: info # or debug
  - name: PORT
    value: '80'
  start: |
    migrate
    serve --workers 2
---
kind: Service
metadata: {name: web, namespace: shop}
ports: [80]
