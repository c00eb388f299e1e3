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
        base:
          files: ["**/cluster/*.go", "!**/test/**", "!$test"]
          deny:
            - {pkg: github.com/carewire/carewire/cluster/inspect, desc: the base tells its Observer and knows no more of it}
        inspect:
          files: ["**/cluster/inspect/**"]
          deny:
            - {pkg: github.com/asynkron/protoactor-go, desc: inspection sees the base only through its View}
            - {pkg: github.com/carewire/carewire/cluster/journal, desc: inspection sees the base only through its View}
            - {pkg: github.com/carewire/carewire/cluster/peer, desc: inspection sees the base only through its View}
            - {pkg: github.com/carewire/carewire/persistence, desc: inspection sees the base only through its View}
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
          files: ["**/office/**", "!**/test/**", "!**/cmd/carewire/**"]
          deny:
            - {pkg: github.com/carewire/carewire/actors, desc: Care Office reaches the platform only over HTTP}
            - {pkg: github.com/carewire/carewire/cluster/replica, desc: Care Office reaches the platform only over HTTP}
        cmd-node:
          files: ["**/cmd/carewire/node/*.go", "!**/cmd/carewire/node/flags*.go"]
          deny:
            - {pkg: github.com/urfave/cli, desc: a node is built from its Config; only flags*.go know the command line}
            - {pkg: github.com/carewire/carewire/cmd/carewire/internal, desc: a node is built from its Config; only flags*.go know the command line}
        cmd-apart-from-node:
          files: ["**/cmd/carewire/ops/**", "**/cmd/carewire/office/**", "**/cmd/carewire/internal/**"]
          deny:
            - {pkg: github.com/carewire/carewire/cmd/carewire/node, desc: only serve and the demo run a node}
            - {pkg: github.com/carewire/carewire/cmd/carewire/demo, desc: only main knows the demo}
            - {pkg: github.com/carewire/carewire/cmd/carewire/ops, desc: what commands share is in cmd/carewire/internal}
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
  exclusions:
    presets: [std-error-handling]
    paths: [node_modules]
