openapi: 3.0.3
info: {title: Actors, version: "1"}
paths:
  /api/v1/admin/actors:
    get:
      operationId: listActors
      tags: [Administration]
      summary: List the active actors
      security: [{administrator: []}]
      parameters:
        - {name: kind, in: query, description: "Only actors of this kind.", schema: {type: string}}
        - {name: node, in: query, description: "Only actors on this node.", schema: {type: string}}
        - {name: id, in: query, description: "Only actors whose id starts with this.", schema: {type: string}}
        - {name: working, in: query, description: "Only actors that handle or wait for a message.", schema: {type: boolean}}
        - {name: sort, in: query, description: "id, or highest first: mailbox, processed, restarts, busy or current.", schema: {type: string, default: id}}
        - {name: windowMs, in: query, description: "Watch for this long, and count processed and busy in that time only.", schema: {type: integer, minimum: 100, maximum: 60000}}
        - {name: after, in: query, description: "Carewire-Next of the page before.", schema: {type: string}}
        - {name: limit, in: query, description: "The size of a page.", schema: {type: integer, minimum: 1, maximum: 10000, default: 1000}}
      responses:
        "200":
          description: One page.
          headers:
            Carewire-Total: {description: "How many match, on all pages.", schema: {type: integer}}
            Carewire-Next: {description: "The after of the next page, if there is one.", schema: {type: string}}
            Carewire-Unreachable: {description: The nodes that did not answer., schema: {type: string}}
          content:
            application/json:
              schema:
                type: array
                items: {$ref: "#/components/schemas/Actor"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/admin/actors/{kind}/{id}:
    parameters:
      - {name: kind, in: path, required: true, schema: {type: string}}
      - {name: id, in: path, required: true, schema: {type: string}}
    get:
      operationId: showActor
      tags: [Administration]
      summary: Describe an actor
      security: [{administrator: []}]
      parameters:
        - {name: rows, in: query, description: "How many of the last rows of each table to list.", schema: {type: integer, minimum: 0, maximum: 100, default: 3}}
        - {name: reveal, in: query, description: "Show care data. This is written to the audit trail first.", schema: {type: boolean}}
      responses:
        "200":
          description: It holds no personal data without reveal, and never a secret.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ActorDetails"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/admin/actors/{kind}/{id}/restart:
    parameters:
      - {name: kind, in: path, required: true, schema: {type: string}}
      - {name: id, in: path, required: true, schema: {type: string}}
    post:
      operationId: restartActor
      tags: [Administration]
      summary: Load an actor anew, even a stuck one
      security: [{administrator: []}]
      responses:
        "204":
          description: It has been loaded.
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/admin/actors/{kind}/{id}/stop:
    parameters:
      - {name: kind, in: path, required: true, schema: {type: string}}
      - {name: id, in: path, required: true, schema: {type: string}}
    post:
      operationId: stopActor
      tags: [Administration]
      summary: Take an actor out of memory until its next message
      security: [{administrator: []}]
      responses:
        "204":
          description: It has stopped.
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/admin/supervision:
    get:
      operationId: showSupervision
      tags: [Administration]
      summary: Count the actors under each node's supervisor
      security: [{administrator: []}]
      parameters:
        - {name: actors, in: query, description: "How many actors of each kind to name.", schema: {type: integer, minimum: 0, maximum: 100, default: 3}}
      responses:
        "200":
          description: Ordered by node.
          headers:
            Carewire-Unreachable: {description: The nodes that did not answer., schema: {type: string}}
          content:
            application/json:
              schema:
                type: array
                items: {$ref: "#/components/schemas/Supervisor"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/admin/trace:
    get:
      operationId: readTrace
      tags: [Administration]
      summary: Follow the messages of an actor or a kind
      description: The first request starts the trace, and it ends ten seconds after the last.
      security: [{administrator: []}]
      parameters:
        - {name: kind, in: query, required: true, schema: {type: string}}
        - {name: id, in: query, description: "Without it, the whole kind.", schema: {type: string}}
        - {name: after, in: query, description: "The next of the last reply.", schema: {type: string}}
      responses:
        "200":
          description: The turns since then.
          headers:
            Carewire-Unreachable: {description: The nodes that did not answer., schema: {type: string}}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ActorTrace"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/admin/deadletters:
    get:
      operationId: listDeadLetters
      tags: [Administration]
      summary: List what was never handled
      security: [{administrator: []}]
      parameters:
        - {name: limit, in: query, description: "How many.", schema: {type: integer, minimum: 1, maximum: 10000, default: 100}}
      responses:
        "200":
          description: Newest first.
          headers:
            Carewire-Total: {description: "How many match, on all pages.", schema: {type: integer}}
            Carewire-Unreachable: {description: The nodes that did not answer., schema: {type: string}}
          content:
            application/json:
              schema:
                type: array
                items: {$ref: "#/components/schemas/DeadLetter"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/admin/outbox:
    get:
      operationId: listOutbox
      tags: [Administration]
      summary: List the letters that wait in outboxes
      security: [{administrator: []}]
      parameters:
        - {name: actor, in: query, description: "Only the outbox of this KIND/ID.", schema: {type: string}}
        - {name: stuck, in: query, description: "Only the first letter of each lane that is stuck.", schema: {type: boolean}}
        - {name: limit, in: query, description: "How many.", schema: {type: integer, minimum: 1, maximum: 10000, default: 100}}
      responses:
        "200":
          description: Ordered by actor and lane.
          headers:
            Carewire-Total: {description: "How many match, on all pages.", schema: {type: integer}}
          content:
            application/json:
              schema:
                type: array
                items: {$ref: "#/components/schemas/OutboxLetter"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/admin/outbox/{kind}/{id}/retry:
    parameters:
      - {name: kind, in: path, required: true, schema: {type: string}}
      - {name: id, in: path, required: true, schema: {type: string}}
    post:
      operationId: retryOutbox
      tags: [Administration]
      summary: Send the first letter of each of an actor's lanes now
      security: [{administrator: []}]
      responses:
        "200":
          description: They are under way.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/OutboxRetry"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/admin/outbox/{kind}/{id}/letters/{letter}:
    parameters:
      - {name: kind, in: path, required: true, schema: {type: string}}
      - {name: id, in: path, required: true, schema: {type: string}}
      - {name: letter, in: path, required: true, schema: {type: string}}
    delete:
      operationId: dropLetter
      tags: [Administration]
      summary: Give up a letter
      security: [{administrator: []}]
      responses:
        "204":
          description: It is a dead letter now.
        default: {$ref: "./common.yaml#/components/responses/Failure"}
components:
  schemas:
    Actor:
      type: object
      required: [kind, id, node, active, mailbox, processed, restarts, busyMs]
      properties:
        kind: {type: string}
        id: {type: string}
        node: {type: string}
        active: {type: boolean, description: It is in memory.}
        mailbox: {type: integer, description: Messages that wait.}
        processed: {type: integer, format: uint64, description: Messages handled since it was activated.}
        restarts: {type: integer}
        activatedAt: {type: string, format: date-time}
        busyMs: {type: number, format: double, description: Time spent on messages since it was activated.}
        current: {type: string, description: The type of the message being handled.}
        currentSince: {type: string, format: date-time}
        currentMs: {type: number, format: double, description: How long that has taken so far.}
        rate: {type: number, format: double, description: Messages a second in the window.}
        load: {type: number, format: double, description: "The share of the window spent on messages, from 0 to 1."}
    ActorDetails:
      allOf:
        - $ref: "#/components/schemas/Actor"
        - type: object
          required: [version, outbox, awaiting, timerCount, timers, sockets, socketsByNode, state]
          properties:
            version: {type: integer, format: uint64, description: The log index of its last write.}
            currentRequest: {type: string, description: The id of the request behind the current message.}
            waiting:
              type: object
              description: The mailbox by type of message.
              additionalProperties: {type: integer, format: uint32}
            awaiting: {type: integer, description: Calls and letters that it has under way.}
            outbox: {type: integer}
            timerCount: {type: integer}
            timers:
              type: array
              description: The first 100.
              items: {$ref: "#/components/schemas/ActorTimer"}
            sockets: {type: integer, description: On all nodes.}
            socketsByNode:
              type: array
              items: {$ref: "#/components/schemas/ActorSockets"}
            unreachable:
              type: array
              description: The nodes whose sockets could not be counted.
              items: {type: string}
            facts:
              type: object
              additionalProperties: {type: string}
            lastCrash: {$ref: "#/components/schemas/ActorCrash"}
            state:
              type: array
              items: {$ref: "#/components/schemas/StoredTable"}
    ActorTimer:
      type: object
      required: [name, due]
      properties:
        name: {type: string}
        due: {type: string, format: date-time}
        message: {type: string}
    ActorSockets:
      type: object
      required: [node, type, count]
      properties:
        node: {type: string}
        type: {type: string}
        count: {type: integer}
    ActorCrash:
      type: object
      required: [at, message, reason, stack]
      properties:
        at: {type: string, format: date-time}
        message: {type: string}
        reason: {type: string}
        stack: {type: string}
    StoredTable:
      type: object
      required: [keys, count, bytes, rows]
      properties:
        keys: {type: string, description: The pattern of its keys.}
        type: {type: string}
        count: {type: integer}
        bytes: {type: integer}
        rows:
          type: array
          items: {$ref: "#/components/schemas/StoredRow"}
    StoredRow:
      type: object
      required: [key, bytes]
      properties:
        key: {type: string, description: A hidden part is a star.}
        bytes: {type: integer}
        value: {type: object, description: Absent if it is hidden., x-go-type: json.RawMessage, x-go-type-import: {path: encoding/json}}
    Supervisor:
      type: object
      required: [node, kinds]
      properties:
        node: {type: string}
        kinds:
          type: array
          items: {$ref: "#/components/schemas/SupervisedKind"}
    SupervisedKind:
      type: object
      required: [kind, active, mailbox, restarts, actors]
      properties:
        kind: {type: string}
        active: {type: integer}
        mailbox: {type: integer}
        restarts: {type: integer, format: uint64, description: Since the node started.}
        actors:
          type: array
          description: The most restarted, and then those with the longest mailbox.
          items: {$ref: "#/components/schemas/Actor"}
    ActorTrace:
      type: object
      required: [turns, missed, next]
      properties:
        turns:
          type: array
          items: {$ref: "#/components/schemas/TracedTurn"}
        missed: {type: integer, format: uint64, description: Turns that were overwritten before they were read.}
        next: {type: string}
    TracedTurn:
      type: object
      required: [at, actor, node, message, waitedMs, tookMs, commitMs, outcome]
      properties:
        at: {type: string, format: date-time}
        actor: {type: string}
        node: {type: string}
        message: {type: string}
        waitedMs: {type: number, format: double, description: In the mailbox.}
        tookMs: {type: number, format: double}
        commitMs: {type: number, format: double, description: The part of tookMs spent waiting for the log.}
        outcome: {type: string, description: "ok, awaiting, panic, or the kind of refusal."}
        requestId: {type: string}
    DeadLetter:
      type: object
      required: [at, node, type, to, message, reason]
      properties:
        at: {type: string, format: date-time}
        node: {type: string}
        type: {type: string, description: "letter, timer or message."}
        from: {type: string}
        to: {type: string}
        message: {type: string}
        reason: {type: string}
    OutboxLetter:
      type: object
      required: [actor, id, lane, to, message, postedAt, attempts, stuck, behind]
      properties:
        actor: {type: string}
        id: {type: string}
        lane: {type: string}
        to: {type: string}
        message: {type: string}
        postedAt: {type: string, format: date-time}
        attempts: {type: integer}
        lastError: {type: string}
        nextTryAt: {type: string, format: date-time, description: Only the first letter of a lane has one.}
        stuck: {type: boolean, description: "It is the first of its lane, and has failed or is older than ten seconds."}
        behind: {type: integer, description: Letters that wait behind it.}
    OutboxRetry:
      type: object
      required: [actor, letters]
      properties:
        actor: {type: string}
        letters: {type: integer}
