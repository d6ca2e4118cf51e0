overlay: 1.1.0
info:
  title: Public edition
  version: 1.0.0
actions:
  - target: $.paths.*.get
    update:
      tags: [public]
      # Per minute.
      x-rate-limit: 60
  - target: $.paths[?@['x-internal']]
    remove: true
