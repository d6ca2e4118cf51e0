kind: Deployment
spec:
  replicas: 2
  containers:
  - name: web
    image: shop/web:1.4
  - name: cache
    image: "redis:7"
---
kind: Service
spec:
  ports: [80, 443] # public
