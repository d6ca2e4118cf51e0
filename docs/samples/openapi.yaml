openapi: 3.1.0
info:
  title: Shop
  version: 1.4.0 # set by the release script
paths:
  /books:
    get:
      tags: [books]

  # For the warehouse only.
  /stock:
    x-internal: true
