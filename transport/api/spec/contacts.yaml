openapi: 3.0.3
info: {title: Contacts, version: "1"}
paths:
  /api/v1/users/{userId}/contactpersons/{id}/picture:
    parameters:
      - $ref: "./common.yaml#/components/parameters/AccountId"
      - {name: id, in: path, required: true, schema: {type: string}}
    get:
      operationId: readContactPicture
      tags: [Care]
      summary: Read a contact person's picture
      description: |
        A helper needs `viewContactPersons`.
      security: [{person: []}]
      parameters:
        - {name: organizationId, in: query, description: The contact's organisation., schema: {type: string}}
      responses:
        "200":
          description: The picture. It is 404 for anyone who is not among the person's contacts.
          content:
            application/json:
              schema: {$ref: "./care.yaml#/components/schemas/File"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
