openapi: 3.0.3
info: {title: Cluster, version: "1"}
paths:
  /api/v1/admin/cluster:
    get:
      operationId: getClusterStatus
      tags: [Administration]
      summary: Show the leader and all nodes
      security: [{administrator: []}]
      responses:
        "200":
          description: The leader's view, or this node's own if it has no quorum.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ClusterStatus"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/admin/cluster/token:
    post:
      operationId: issueJoinToken
      tags: [Administration]
      summary: Get a token with which nodes can join
      security: [{administrator: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/JoinTokenRequest"}
      responses:
        "201":
          description: Whoever has the token can read all data.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/JoinToken"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/admin/cluster/nodes/{name}:
    parameters:
      - {name: name, in: path, required: true, schema: {type: string}}
    delete:
      operationId: removeNode
      tags: [Administration]
      summary: Take a node out of the cluster for good
      security: [{administrator: []}]
      responses:
        "204": {description: "It is removed, and stops if it runs."}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/admin/cluster/snapshot:
    post:
      operationId: takeSnapshot
      tags: [Administration]
      summary: Have this node take a snapshot and shorten its log
      security: [{administrator: []}]
      responses:
        "200":
          description: The snapshot is stored.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Replica"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/admin/cluster/digest:
    get:
      operationId: getDigest
      tags: [Administration]
      summary: Hash this node's whole store
      security: [{administrator: []}]
      responses:
        "200":
          description: Nodes that have applied the same entries have the same digest.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Replica"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/admin/cluster/verify:
    post:
      operationId: verifyStorage
      tags: [Administration]
      summary: Have this node read all that it stores, and mend what it can
      security: [{administrator: []}]
      responses:
        "200":
          description: The outcome, also of a pass that failed. While a long pass runs, a line break is sent every ten seconds.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Verification"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
components:
  schemas:
    ClusterStatus:
      type: object
      required: [leader, self, nodes]
      properties:
        leader: {type: string, description: Empty if this node has no quorum.}
        self: {type: string, description: The node that answers.}
        level: {type: integer, description: "The data format that all nodes write. A release of format 1 leaves it out."}
        nodes:
          type: array
          items: {$ref: "#/components/schemas/ClusterNode"}
    ClusterNode:
      type: object
      required: [name, address, alive, voter, applied, lowDisk]
      properties:
        name: {type: string}
        address: {type: string}
        alive: {type: boolean}
        voter: {type: boolean}
        applied: {type: integer, format: uint64, description: The last log entry that it is known to have applied.}
        lowDisk: {type: boolean}
        release: {type: string, description: "Left out if the format is unknown, or 1: that release does not report its name."}
        format:
          type: integer
          description: The newest data format that it reads. Left out if the leader has not heard it, or is of format 1 and so does not say.
        healing: {type: boolean, x-omitempty: false, x-omitzero: false, description: "It repairs its data from the others, and neither serves nor votes."}
    Verification:
      type: object
      required: [node, damaged, restarting, healing, findings]
      properties:
        node: {type: string}
        damaged: {type: boolean, description: Whether this pass has found damage.}
        failure: {type: string, description: "Why the pass did not finish, if it did not."}
        restarting: {type: boolean, description: The node starts again to repair the damage.}
        healing: {type: boolean}
        findings:
          type: array
          description: The node's latest, oldest first.
          items: {$ref: "#/components/schemas/Finding"}
    Finding:
      type: object
      required: [at, part, detail, new]
      properties:
        at: {type: string, format: date-time}
        part: {type: string, description: "`store`, `snapshot`, `log`, `votes`, or `other` for one of the small files."}
        detail: {type: string}
        new: {type: boolean, description: Whether it was found during this pass.}
    JoinTokenRequest:
      type: object
      required: [seconds]
      properties:
        seconds: {type: integer, description: How long the token works.}
    JoinToken:
      type: object
      required: [token, validThrough]
      properties:
        token: {type: string}
        validThrough: {type: string, format: date-time}
    Replica:
      type: object
      required: [node, digest]
      properties:
        node: {type: string}
        digest: {type: string}
