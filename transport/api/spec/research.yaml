openapi: 3.0.3
info: {title: Usage and surveys, version: "1"}
paths:
  /api/v1/users/{userId}/research:
    parameters:
      - $ref: "./common.yaml#/components/parameters/AccountId"
    get:
      operationId: getResearch
      tags: [Usage and surveys]
      summary: Read one's own choices about usage recording and surveys
      security: [{person: []}]
      responses:
        "200":
          description: The choices, and what the operator has set up.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Research"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
    put:
      operationId: changeResearch
      tags: [Usage and surveys]
      summary: Change one's own choices
      description: What is left out stays. Withdrawing consent drops the events that have not been sent.
      security: [{person: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ResearchChange"}
      responses:
        "200":
          description: The choices as they are now.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Research"}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/usage:
    post:
      operationId: recordUsage
      tags: [Usage and surveys]
      summary: Record what the person did in an application
      description: Nothing is recorded unless the application has a Matomo site and the person has agreed.
      security: [{person: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/UsageReport"}
      responses:
        "204": {description: The report is well formed.}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
  /api/v1/surveys/offer:
    post:
      operationId: offerSurvey
      tags: [Usage and surveys]
      summary: Ask for a survey to offer
      description: A link counts as the person's one offer in the period, whether or not they follow it.
      security: [{person: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/SurveyRequest"}
      responses:
        "200":
          description: The survey, in the person's language.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SurveyOffer"}
        "204": {description: There is nothing to offer.}
        default: {$ref: "./common.yaml#/components/responses/Failure"}
components:
  schemas:
    UsageConsent:
      type: string
      enum: [unasked, "yes", "no"]
    Research:
      type: object
      required: [usageAvailable, usageConsent, surveyAvailable, surveysDeclined]
      properties:
        usageAvailable: {type: boolean, description: Whether a Matomo is configured.}
        usageConsent: {$ref: "#/components/schemas/UsageConsent"}
        surveyAvailable: {type: boolean, description: Whether a survey is configured.}
        surveysDeclined: {type: boolean}
    ResearchChange:
      type: object
      properties:
        usageConsent: {$ref: "#/components/schemas/UsageConsent"}
        surveysDeclined: {type: boolean, x-go-type-skip-optional-pointer: false}
    UsageApplication:
      type: string
      enum: [app, cxc, rs]
    UsageReport:
      type: object
      required: [application, events]
      properties:
        application: {$ref: "#/components/schemas/UsageApplication"}
        events:
          type: array
          maxItems: 50
          items: {$ref: "#/components/schemas/UsageEvent"}
    UsageEvent:
      type: object
      required: [category, action]
      properties:
        category: {type: string, pattern: "^[a-z][a-zA-Z]{0,39}$"}
        action: {type: string, pattern: "^[a-z][a-zA-Z]{0,39}$"}
        at: {type: string, format: date-time, description: Now if left out or in the future. An event older than 23 hours is dropped.}
    SurveyOccasion:
      type: string
      enum: [call, request]
    SurveyRequest:
      type: object
      required: [occasion]
      properties:
        occasion: {$ref: "#/components/schemas/SurveyOccasion"}
    SurveyOffer:
      type: object
      required: [url]
      properties:
        url: {type: string}
