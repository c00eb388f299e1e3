openapi: 3.0.3
info: {title: Authentication, version: "1"}
paths:
  /oauth/token:
    post:
      operationId: requestToken
      tags: [Authentication]
      summary: Get an access token
      security: []
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              required: [grant_type]
              properties:
                grant_type: {type: string}
                client_id: {type: string}
                client_secret: {type: string}
                username: {type: string}
                password: {type: string}
      responses:
        "200":
          description: The token.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/TokenResponse"}
        default:
          description: Form-encoded, unless `Accept` names JSON or the client is set to JSON errors.
          content:
            application/json:
              schema: {$ref: "./common.yaml#/components/schemas/Error"}
            application/x-www-form-urlencoded:
              schema: {$ref: "./common.yaml#/components/schemas/Error"}
  /oauth/validate:
    get:
      operationId: validateToken
      tags: [Authentication]
      summary: Check an access token
      security: [{anyToken: []}]
      responses:
        "200": {description: The token is valid.}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
components:
  schemas:
    TokenResponse:
      type: object
      required: [access_token, token_type, expires_in]
      properties:
        access_token: {type: string}
        token_type: {type: string, example: Bearer}
        expires_in: {type: integer, example: 14400}
