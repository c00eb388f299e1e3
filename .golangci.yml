version: "2"
run:
  allow-parallel-runners: true
linters:
  default: standard
  enable: [depguard, errorlint, misspell, nolintlint, revive, unconvert, usestdlibvars]
  settings:
    # Imports point down only: cmd, transport, actors, cluster, persistence.
    depguard:
      rules:
        persistence:
          files: ["**/persistence/**"]
          deny:
            - {pkg: github.com/carewire/carewire/cluster, desc: the store knows nothing above it}
            - {pkg: github.com/carewire/carewire/actors, desc: the store knows nothing of care}
            - {pkg: github.com/carewire/carewire/transport, desc: the store knows nothing above it}
        cluster:
          files: ["**/cluster/**", "!**/test/cluster/**"]
          deny:
            - {pkg: github.com/carewire/carewire/actors, desc: the cluster knows nothing of care}
            - {pkg: github.com/carewire/carewire/transport, desc: the cluster knows nothing above it}
            - {pkg: github.com/dgraph-io/badger, desc: only persistence knows Badger}
        actors:
          files: ["**/actors/**"]
          deny:
            - {pkg: github.com/carewire/carewire/transport, desc: declare the interface you need and let cmd pass it in}
            - {pkg: github.com/carewire/carewire/persistence, desc: actors write through their turn}
            - {pkg: net/http, desc: actors know no HTTP}
            - {pkg: github.com/coder/websocket, desc: actors know no WebSocket}
            - {pkg: github.com/emiago/sipgo, desc: actors know no SIP types}
            - {pkg: github.com/dgraph-io/badger, desc: only persistence knows Badger}
        transport:
          files: ["**/transport/**"]
          deny:
            - {pkg: github.com/carewire/carewire/office, desc: Care Office is a separate system}
            - {pkg: github.com/dgraph-io/badger, desc: only persistence knows Badger}
        office:
          files: ["**/office/**", "!**/test/**"]
          deny:
            - {pkg: github.com/carewire/carewire/actors, desc: Care Office reaches the platform only over HTTP}
            - {pkg: github.com/carewire/carewire/cluster/replica, desc: Care Office reaches the platform only over HTTP}
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
  exclusions:
    presets: [std-error-handling]
    paths: [node_modules]
