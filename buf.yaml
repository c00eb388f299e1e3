version: v2
modules:
  - path: .
    includes: [actors, cluster]
