# Three nodes on one machine. From this folder:
#
#   docker compose up -d node1
#   JOIN_TOKEN=$(docker compose exec node1 carewire cluster token) docker compose up -d
#
# Later starts need no token. TURN is off, because it needs the host's network.

x-node: &node
  image: carewire
  build: {context: .., dockerfile: deploy/Dockerfile}
  restart: unless-stopped
  stop_grace_period: 30s
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  ulimits: {nofile: 262144}

x-settings: &settings
  CAREWIRE_CLUSTER_LISTEN: ":7946"
  CAREWIRE_TURN_LISTEN: "off"

services:
  node1:
    <<: *node
    environment:
      <<: *settings
      CAREWIRE_NODE: node1
      CAREWIRE_CLUSTER_ADVERTISE: node1:7946
    ports: ["8443:8443", "5061:5061"]
    volumes: ["node1:/data"]
  node2:
    <<: *node
    environment:
      <<: *settings
      CAREWIRE_NODE: node2
      CAREWIRE_CLUSTER_ADVERTISE: node2:7946
      CAREWIRE_JOIN: node1:7946
      CAREWIRE_JOIN_TOKEN: ${JOIN_TOKEN:-}
    ports: ["8444:8443", "5062:5061"]
    volumes: ["node2:/data"]
  node3:
    <<: *node
    environment:
      <<: *settings
      CAREWIRE_NODE: node3
      CAREWIRE_CLUSTER_ADVERTISE: node3:7946
      CAREWIRE_JOIN: node1:7946
      CAREWIRE_JOIN_TOKEN: ${JOIN_TOKEN:-}
    ports: ["8445:8443", "5063:5061"]
    volumes: ["node3:/data"]

volumes:
  node1:
  node2:
  node3:
