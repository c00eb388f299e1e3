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
        - {name: kind, in: query, schema: {type: string}}
        - {name: node, in: query, schema: {type: string}}
      responses:
        "200":
          description: Ordered by kind and id.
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
      responses:
        "200":
          description: It holds no personal data.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ActorDetails"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
components:
  schemas:
    Actor:
      type: object
      required: [kind, id, node, active, mailbox, processed, restarts]
      properties:
        kind: {type: string}
        id: {type: string}
        node: {type: string}
        active: {type: boolean, description: It is in memory.}
        mailbox: {type: integer, description: Messages that wait.}
        processed: {type: integer, format: uint64, description: Messages handled since it was activated.}
        restarts: {type: integer}
        activatedAt: {type: string, format: date-time}
        current: {type: string, description: The type of the message being handled.}
        currentSince: {type: string, format: date-time}
    ActorDetails:
      allOf:
        - $ref: "#/components/schemas/Actor"
        - type: object
          required: [version, outbox, timers]
          properties:
            version: {type: integer, format: uint64, description: The log index of its last write.}
            outbox: {type: integer}
            timers:
              type: array
              items: {$ref: "#/components/schemas/ActorTimer"}
            facts:
              type: object
              additionalProperties: {type: string}
            lastCrash: {$ref: "#/components/schemas/ActorCrash"}
    ActorTimer:
      type: object
      required: [name, due]
      properties:
        name: {type: string}
        due: {type: string, format: date-time}
    ActorCrash:
      type: object
      required: [at, message, reason, stack]
      properties:
        at: {type: string, format: date-time}
        message: {type: string}
        reason: {type: string}
        stack: {type: string}
