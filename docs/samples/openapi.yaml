openapi: 3.1.0
info:
  title: Shop
  version: 1.4.0 # set by the release script
paths:
  /books:
    get:
      tags: [books]
  /stock: # for the warehouse only
    x-internal: true
