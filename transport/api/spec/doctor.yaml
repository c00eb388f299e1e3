openapi: 3.0.3
info: {title: Doctor, version: "1"}
paths:
  /api/v1/admin/doctor:
    get:
      operationId: examineNode
      tags: [Administration]
      summary: Check the node and its surroundings
      security: [{administrator: []}]
      responses:
        "200":
          description: What was checked, and what to do about it.
          content:
            application/json:
              schema:
                type: array
                items: {$ref: "#/components/schemas/Diagnosis"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
components:
  schemas:
    Verdict:
      type: string
      enum: [ok, warning, failure]
    Diagnosis:
      type: object
      required: [check, verdict, detail]
      properties:
        check: {type: string, example: certificate}
        verdict: {$ref: "#/components/schemas/Verdict"}
        detail: {type: string}
        remedy: {type: string}
