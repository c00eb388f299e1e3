openapi: 3.0.3
info:
  title: Carewire
  version: "1"
  description: |
    A realtime platform for home care. Replies use exactly the spellings shown here.
    Requests are read leniently: any letter case in keys and enum values, a number for
    an id, `null` or `""` for an absent value, and unknown fields.
paths:
  /healthz:
    get:
      operationId: getHealth
      tags: [Health]
      summary: The process lives
      security: []
      responses:
        "200": {$ref: "#/components/responses/Healthy"}
  /readyz:
    get:
      operationId: getReadiness
      tags: [Health]
      summary: The node should be sent requests
      security: []
      responses:
        "200": {$ref: "#/components/responses/Healthy"}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/openapi.json:
    get:
      operationId: getDocument
      tags: [Health]
      summary: This document
      security: []
      responses:
        "200":
          description: The OpenAPI document.
          content:
            application/json:
              schema: {type: object}
components:
  securitySchemes:
    person:
      type: http
      scheme: bearer
      description: The access token of a signed-in person.
    organization:
      type: http
      scheme: bearer
      description: An organisation's client-credentials token.
    administrator:
      type: http
      scheme: bearer
      description: The access token of a person with the role `admin`.
    anyToken:
      type: http
      scheme: bearer
      description: Any valid access token.
  parameters:
    OrganizationUserId:
      name: userId
      in: path
      required: true
      description: The calling organisation's own id for the person.
      schema: {type: string}
    AccountId:
      name: userId
      in: path
      required: true
      description: An account id, or `me`.
      schema: {type: string}
  responses:
    Failure:
      description: The request was refused or failed. 429 and 503 carry `Retry-After`.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Error"}
    Healthy:
      description: All is well.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Health"}
  schemas:
    Error:
      type: object
      required: [error, error_description]
      properties:
        error:
          type: string
          description: A stable name for the kind of error.
          example: invalid_request
        error_description:
          type: string
          description: What is wrong, starting with the field if one is at fault.
          example: "subject: is required"
    Health:
      type: object
      required: [status]
      properties:
        status: {type: string, example: ok}
    Date:
      type: string
      format: date
      x-go-type: lenient.Date
      x-go-type-import: {path: github.com/carewire/carewire/transport/lenient}
    EndTime:
      type: string
      format: date-time
      description: The end of a period. A date alone lasts through that day.
      x-go-type: lenient.End
      x-go-type-import: {path: github.com/carewire/carewire/transport/lenient}
    Amount:
      type: number
      description: A number whose decimals are passed on as they were written.
      x-go-type: json.Number
    Role:
      type: string
      enum: [client, informalCarer, employee, expert, admin]
    Organization:
      type: object
      required: [id, name]
      properties:
        id: {type: string}
        name: {type: string}
    UserType:
      type: string
      enum: [client, employee, informalCarer]
    User:
      type: object
      description: A person as an organisation describes them.
      required: [id, firstname, lastname, type]
      properties:
        id: {type: string}
        firstname: {type: string}
        lastname: {type: string}
        phoneNumber: {type: string}
        phoneNumber2: {type: string}
        emailAddress: {type: string}
        additionalInfo: {type: string}
        detailsUrl: {type: string}
        type: {$ref: "#/components/schemas/UserType"}
        qualifications:
          type: array
          items: {$ref: "#/components/schemas/Qualification"}
        address: {$ref: "#/components/schemas/Address"}
    Qualification:
      type: object
      required: [id, name]
      properties:
        id: {type: string}
        name: {type: string}
    Address:
      type: object
      required: [id, street, city, postCode, countryCode]
      properties:
        id: {type: string}
        street: {type: string}
        houseNumber: {type: string}
        city: {type: string}
        postCode: {type: string}
        countryCode: {type: string, description: Two letters of ISO 3166-1.}
        longitude: {type: number, format: double, x-go-type-skip-optional-pointer: false}
        latitude: {type: number, format: double, x-go-type-skip-optional-pointer: false}
