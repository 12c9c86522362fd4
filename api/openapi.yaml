openapi: 3.0.3
info:
  title: gms
  version: "1"
  description: |
    Groups, members, rules, users, templates and history as JSON. Every write changes XML documents, under the
    validation, access rules and ETags of XCAP, and keeps the bytes that it does not touch.
    One ETag covers a group and all its parts. IDs in paths are percent-encoded once.
servers:
  - url: /api/v1
security:
  - bearer: []
paths:
  /groups:
    get:
      operationId: listGroups
      summary: List the groups that the caller may read
      parameters:
        - {$ref: "#/components/parameters/member"}
        - {$ref: "#/components/parameters/q"}
        - {$ref: "#/components/parameters/service"}
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/after"}
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/GroupPage"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: createGroup
      summary: Create a group, or form a temporary one
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewGroup"}}}
      responses:
        "201": {$ref: "#/components/responses/CreatedGroup"}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: getGroup
      summary: Read a group as the caller may see it
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/Group"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      operationId: changeGroup
      summary: Change the parts of a group that the body has
      parameters:
        - {$ref: "#/components/parameters/ifMatch"}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/GroupChange"}}}
      responses:
        "200": {$ref: "#/components/responses/Group"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteGroup
      summary: Delete a group, or tear down a temporary one
      parameters:
        - {$ref: "#/components/parameters/ifMatch"}
      responses:
        "204": {$ref: "#/components/responses/Removed"}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}/members:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: listMembers
      summary: List a group's entries in order
      description: If the entry that `after` names has been removed, the answer is 409.
      parameters:
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/after"}
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/MemberPage"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}/effective-members:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: listEffectiveMembers
      summary: List a group's members by ID, also those of external lists and constituents
      parameters:
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/after"}
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200":
          description: A page of the members that the caller may see.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content: {application/json: {schema: {$ref: "#/components/schemas/EffectiveMemberPage"}}}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}/members/{user}:
    parameters:
      - {$ref: "#/components/parameters/id"}
      - {$ref: "#/components/parameters/user"}
    get:
      operationId: getMember
      summary: Read a user's entry
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/Member"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: putMember
      summary: Add a member, or change the details given
      parameters:
        - {$ref: "#/components/parameters/ifMatch"}
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/MemberDetails"}}}
      responses:
        "200": {$ref: "#/components/responses/Member"}
        "201": {$ref: "#/components/responses/Member"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: removeMember
      summary: Remove a member
      parameters:
        - {$ref: "#/components/parameters/ifMatch"}
      responses:
        "204": {$ref: "#/components/responses/Removed"}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}/rules:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: listRules
      summary: List a group's rules
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/RuleSet"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}/rules/{rule}:
    parameters:
      - {$ref: "#/components/parameters/id"}
      - {$ref: "#/components/parameters/rule"}
    get:
      operationId: getRule
      summary: Read a rule
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/Rule"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: putRule
      summary: Add or replace a rule
      parameters:
        - {$ref: "#/components/parameters/ifMatch"}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Rule"}}}
      responses:
        "200": {$ref: "#/components/responses/Rule"}
        "201": {$ref: "#/components/responses/Rule"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: removeRule
      summary: Remove a rule
      parameters:
        - {$ref: "#/components/parameters/ifMatch"}
      responses:
        "204": {$ref: "#/components/responses/Removed"}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}/keys:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: listKeys
      summary: List a group's last keys, newest first, without their secrets
      description: For the owner, servers and administrators.
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200":
          description: The keys. There are none until one is needed.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content: {application/json: {schema: {$ref: "#/components/schemas/KeyList"}}}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: rotateKey
      summary: Replace a group's key
      description: For the owner and administrators.
      responses:
        "200":
          description: The keys, the new one first.
          content: {application/json: {schema: {$ref: "#/components/schemas/KeyList"}}}
        default: {$ref: "#/components/responses/Problem"}
  /keys:
    post:
      operationId: rotateAllKeys
      summary: Replace every group's key
      description: For administrators.
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/Rotation"}}}
      responses:
        "204": {description: Each new key is made when it is next needed.}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}/settings:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: getSettings
      summary: Read a group's settings
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/Settings"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      operationId: changeSettings
      summary: Set the settings given, and remove those that are null
      parameters:
        - {$ref: "#/components/parameters/ifMatch"}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Settings"}}}
      responses:
        "200": {$ref: "#/components/responses/Settings"}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}/permissions:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: listPermissions
      summary: Decide every action for each effective member, by ID
      description: A caller who may ask only about itself gets only itself.
      parameters:
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/after"}
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200":
          description: A page of members.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content: {application/json: {schema: {$ref: "#/components/schemas/PermissionsPage"}}}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}/decisions:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: getDecisionTable
      summary: Get every decision in a group, for now and for the time ahead
      description: For servers and administrators. Suspensions overrule it.
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200":
          description: The table.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content: {application/json: {schema: {$ref: "#/components/schemas/DecisionTable"}}}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}/permissions/{user}:
    parameters:
      - {$ref: "#/components/parameters/id"}
      - {$ref: "#/components/parameters/user"}
    get:
      operationId: getPermissions
      summary: Decide every action for a user
      description: For that user, the owner, a server or an administrator.
      responses:
        "200": {$ref: "#/components/responses/Permissions"}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}/history:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: listGroupHistory
      summary: List the changes to a group, newest first
      description: A revision is for administrators, and for the owner at that time.
      parameters:
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/before"}
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/HistoryPage"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}/history/{revision}:
    parameters:
      - {$ref: "#/components/parameters/id"}
      - {$ref: "#/components/parameters/revision"}
    get:
      operationId: getGroupRevision
      summary: Read a group as a revision left it
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/Document"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}/diff:
    parameters:
      - {$ref: "#/components/parameters/id"}
    get:
      operationId: diffGroup
      summary: Compare two revisions of a group
      parameters:
        - {$ref: "#/components/parameters/from"}
        - {$ref: "#/components/parameters/to"}
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/Diff"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /groups/{id}/restore:
    parameters:
      - {$ref: "#/components/parameters/id"}
    post:
      operationId: restoreGroup
      summary: Write a revision of a group again
      parameters:
        - {$ref: "#/components/parameters/ifMatch"}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Restore"}}}
      responses:
        "200": {$ref: "#/components/responses/Restored"}
        default: {$ref: "#/components/responses/Problem"}
  /history:
    parameters:
      - {$ref: "#/components/parameters/document"}
    get:
      operationId: listDocumentHistory
      summary: List the changes to a document of any usage, newest first
      description: A revision is for administrators, and for the owner at that time.
      parameters:
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/before"}
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/HistoryPage"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /history/{revision}:
    parameters:
      - {$ref: "#/components/parameters/document"}
      - {$ref: "#/components/parameters/revision"}
    get:
      operationId: getDocumentRevision
      summary: Read a document of any usage as a revision left it
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/Document"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /diff:
    parameters:
      - {$ref: "#/components/parameters/document"}
    get:
      operationId: diffDocument
      summary: Compare two revisions of a document of any usage
      parameters:
        - {$ref: "#/components/parameters/from"}
        - {$ref: "#/components/parameters/to"}
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/Diff"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /restore:
    parameters:
      - {$ref: "#/components/parameters/document"}
    post:
      operationId: restoreDocument
      summary: Write a revision of a document of any usage again
      parameters:
        - {$ref: "#/components/parameters/ifMatch"}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Restore"}}}
      responses:
        "200": {$ref: "#/components/responses/Restored"}
        default: {$ref: "#/components/responses/Problem"}
  /changes:
    get:
      operationId: listChanges
      summary: List what requests have changed, newest first
      description: For administrators.
      parameters:
        - {name: since, in: query, description: "An RFC 3339 time, or a duration such as 24h.", schema: {type: string}}
        - {name: by, in: query, description: "Who made the change, or gms for what reached its end.", schema: {type: string}}
        - {name: user, in: query, description: "A user whom it befell.", schema: {type: string}}
        - {name: group, in: query, description: "A group that it changed, which may be deleted by now.", schema: {type: string}}
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/before"}
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200":
          description: A page of changes.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content: {application/json: {schema: {$ref: "#/components/schemas/ChangePage"}}}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /changes/{id}/undo:
    parameters:
      - {name: id, in: path, required: true, schema: {type: integer, format: int64, minimum: 1}}
    post:
      operationId: undoChange
      summary: Revert one change, and keep the later ones
      description: For administrators. It is 409 if a later change touched the same thing.
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/Undo"}}}
      responses:
        "200":
          description: The new change. Its id is 0 if nothing was written.
          headers:
            Warning: {$ref: "#/components/headers/Warning"}
          content: {application/json: {schema: {$ref: "#/components/schemas/Change"}}}
        default: {$ref: "#/components/responses/Problem"}
  /settings:
    get:
      operationId: listSettings
      summary: List the settings that a group and an entry can have
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/Catalogue"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /users:
    get:
      operationId: listUsers
      summary: List everyone with a record or a membership, by ID
      description: For administrators and servers.
      parameters:
        - {$ref: "#/components/parameters/userText"}
        - {$ref: "#/components/parameters/suspended"}
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/after"}
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/UserPage"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /users/{id}:
    parameters:
      - {$ref: "#/components/parameters/userID"}
    get:
      operationId: getUser
      summary: Read a user
      description: For that user, a server or an administrator.
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/User"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: putUser
      summary: Add a user, or change the parts that the body has, in one transaction
      description: For administrators.
      parameters:
        - {$ref: "#/components/parameters/ifMatch"}
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/UserChange"}}}
      responses:
        "200": {$ref: "#/components/responses/User"}
        "201": {$ref: "#/components/responses/User"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: removeUser
      summary: Remove a user's record, and its entry in every group
      description: For administrators. It lifts no suspension.
      parameters:
        - {$ref: "#/components/parameters/ifMatch"}
      responses:
        "204": {$ref: "#/components/responses/Done"}
        default: {$ref: "#/components/responses/Problem"}
  /users/{id}/move:
    parameters:
      - {$ref: "#/components/parameters/userID"}
    post:
      operationId: moveUser
      summary: Move a user's entry, with its details, to another group
      description: For administrators.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Move"}}}
      responses:
        "200": {$ref: "#/components/responses/User"}
        default: {$ref: "#/components/responses/Problem"}
  /users/{id}/suspension:
    parameters:
      - {$ref: "#/components/parameters/userID"}
    put:
      operationId: suspendUser
      summary: Have every replica refuse a user from its next request
      description: For administrators. An administrator cannot suspend itself (409).
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/Suspension"}}}
      responses:
        "200": {$ref: "#/components/responses/User"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: resumeUser
      summary: Lift a suspension
      description: For administrators. Tokens that were issued before the answer stay refused.
      responses:
        "204": {$ref: "#/components/responses/Done"}
        default: {$ref: "#/components/responses/Problem"}
  /suspensions:
    get:
      operationId: listSuspensions
      summary: List the suspensions that are in force
      description: For administrators and servers.
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200":
          description: All of them, by ID.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
          content: {application/json: {schema: {$ref: "#/components/schemas/Suspensions"}}}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /templates:
    get:
      operationId: listTemplates
      summary: List the templates, and every right that one may have
      description: For administrators and servers.
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/TemplateList"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /templates/{name}:
    parameters:
      - {$ref: "#/components/parameters/template"}
    get:
      operationId: getTemplate
      summary: Read a template
      description: For administrators and servers.
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/Template"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: putTemplate
      summary: Create a template, or replace all its rights
      description: For administrators.
      parameters:
        - {$ref: "#/components/parameters/ifMatch"}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/TemplateChange"}}}
      responses:
        "200": {$ref: "#/components/responses/Template"}
        "201": {$ref: "#/components/responses/Template"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteTemplate
      summary: Delete a template that no user has
      description: For administrators. After `/init`, the default template cannot be deleted.
      parameters:
        - {$ref: "#/components/parameters/ifMatch"}
      responses:
        "204": {$ref: "#/components/responses/Done"}
        default: {$ref: "#/components/responses/Problem"}
  /init:
    post:
      operationId: init
      summary: Store the configurations, the templates and the domain that a new system needs
      description: For administrators. It overwrites nothing.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Init"}}}
      responses:
        "200": {$ref: "#/components/responses/InitReport"}
        default: {$ref: "#/components/responses/Problem"}
  /site:
    get:
      operationId: getSite
      summary: Read the system's domain, and the addresses that radios are given
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/Site"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      operationId: changeSite
      summary: Change the addresses given, in the default initial configuration
      description: For administrators.
      parameters:
        - {$ref: "#/components/parameters/ifMatch"}
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Addresses"}}}
      responses:
        "200": {$ref: "#/components/responses/Site"}
        default: {$ref: "#/components/responses/Problem"}
  /mo/{address}:
    get:
      operationId: getManagementObject
      summary: Read a group or a configuration document as an OMA DM tree
      description: |
        For those who may read the document, and with only what they may see of it. An initial UE configuration
        needs no token. Other usages are 404, and a value that its node cannot hold is 409.
      security: [{bearer: []}, {}]
      parameters:
        - name: address
          in: path
          required: true
          description: The document's address below the XCAP root, escaped as for XCAP. Its slashes stay as they are.
          schema: {type: string}
        - name: user
          in: query
          description: |
            The user whom a group's object is for; by default the caller, who must then be a member (400).
            Only the owner, a server or an administrator may name another.
          schema: {type: string}
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/ManagementObject"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
  /export:
    get:
      operationId: export
      summary: Read every document at one revision
      description: For administrators. A failure midway breaks the connection and leaves the JSON unclosed.
      responses:
        "200": {$ref: "#/components/responses/Snapshot"}
        default: {$ref: "#/components/responses/Problem"}
  /import:
    post:
      operationId: import
      summary: Write documents and roster rows in one transaction
      description: For administrators. A refusal lists every fault in `problems`.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Import"}}}
      responses:
        "200": {$ref: "#/components/responses/ImportReport"}
        default: {$ref: "#/components/responses/Problem"}
  /watch:
    get:
      operationId: watch
      summary: Follow changes as server-sent events
      parameters:
        - {$ref: "#/components/parameters/afterRevision"}
        - {$ref: "#/components/parameters/lastEventID"}
        - {name: ids, in: query, description: "With exact, each id also shows a database restore.", schema: {type: string, enum: [exact]}}
      responses:
        "200": {$ref: "#/components/responses/Events"}
        default: {$ref: "#/components/responses/Problem"}
  /openapi.yaml:
    get:
      operationId: getDescription
      summary: Read this description
      security: []
      parameters:
        - {$ref: "#/components/parameters/ifNoneMatch"}
      responses:
        "200": {$ref: "#/components/responses/Description"}
        "304": {$ref: "#/components/responses/NotModified"}
        default: {$ref: "#/components/responses/Problem"}
components:
  securitySchemes:
    bearer: {type: http, scheme: bearer, bearerFormat: JWT}
  parameters:
    id:
      name: id
      in: path
      required: true
      description: The group ID.
      schema: {type: string}
    user:
      name: user
      in: path
      required: true
      description: The user's ID.
      schema: {type: string}
    rule:
      name: rule
      in: path
      required: true
      description: The rule's ID.
      schema: {type: string}
    userID:
      name: id
      in: path
      required: true
      description: The user's ID.
      schema: {type: string}
    template:
      name: name
      in: path
      required: true
      description: The template's name, of up to 64 lower-case letters, digits and hyphens.
      schema: {type: string}
    userText:
      name: q
      in: query
      description: Only the users with this text in their ID or name, in any letter case.
      schema: {type: string}
    suspended:
      name: suspended
      in: query
      description: Only the suspended users, also those who have since been removed.
      schema: {type: boolean, enum: [true]}
    revision:
      name: revision
      in: path
      required: true
      description: A revision from the history.
      schema: {type: integer, format: int64, minimum: 1}
    document:
      name: document
      in: query
      required: true
      description: A document's address below the XCAP root.
      schema: {type: string}
    member:
      name: member
      in: query
      description: Only the groups that this user is in, also through an external list or a temporary group.
      schema: {type: string}
    q:
      name: q
      in: query
      description: Only the groups with this text in their ID or name.
      schema: {type: string}
    service:
      name: service
      in: query
      description: Only the groups of this service (mcptt, mcvideo or mcdata).
      schema: {type: string}
    limit:
      name: limit
      in: query
      description: The size of a page. More than 1000 counts as 1000.
      schema: {type: integer, minimum: 1, default: 100}
    after:
      name: after
      in: query
      description: The `next` of the page before.
      schema: {type: string}
    before:
      name: before
      in: query
      description: The `next` of the page before.
      schema: {type: integer, format: int64, minimum: 1}
    from:
      name: from
      in: query
      description: By default, the version that `to` replaced.
      schema: {type: integer, format: int64, minimum: 1}
    to:
      name: to
      in: query
      description: By default, the newest revision.
      schema: {type: integer, format: int64, minimum: 1}
    afterRevision:
      name: after
      in: query
      description: Start after this revision, rather than now.
      schema: {type: integer, format: int64, minimum: 0}
    lastEventID:
      name: Last-Event-ID
      in: header
      description: Resume after this revision, or this exact id.
      schema: {type: string}
    ifMatch:
      name: If-Match
      in: header
      description: Answer 412 unless the document still has this ETag.
      schema: {type: string}
    ifNoneMatch:
      name: If-None-Match
      in: header
      description: Answer 304 if the ETag is still this one.
      schema: {type: string}
  headers:
    ETag: {required: true, schema: {type: string}}
    Warning:
      description: One for each fault that did not refuse a write, as `299 gms "text"`.
      schema: {type: string}
  responses:
    ManagementObject:
      description: The tree as TNDS, or as JSON if Accept prefers that. The ETag is the tree's, not the document's.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
      content:
        application/vnd.syncml.dmtnds+xml: {}
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [name, identifier, nodes]
            properties:
              name: {type: string}
              identifier: {type: string}
              nodes: {type: object, description: "The nodes by name. A leaf that may repeat is an array."}
    GroupPage:
      description: A page of groups.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
      content: {application/json: {schema: {$ref: "#/components/schemas/GroupPage"}}}
    Group:
      description: The group.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
        Warning: {$ref: "#/components/headers/Warning"}
      content: {application/json: {schema: {$ref: "#/components/schemas/Group"}}}
    CreatedGroup:
      description: The new group.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
        Warning: {$ref: "#/components/headers/Warning"}
        Location: {required: true, schema: {type: string}}
      content: {application/json: {schema: {$ref: "#/components/schemas/Group"}}}
    MemberPage:
      description: A page of entries.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
      content: {application/json: {schema: {$ref: "#/components/schemas/MemberPage"}}}
    Member:
      description: The entry.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
        Warning: {$ref: "#/components/headers/Warning"}
      content: {application/json: {schema: {$ref: "#/components/schemas/Member"}}}
    RuleSet:
      description: The rules.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
      content: {application/json: {schema: {$ref: "#/components/schemas/RuleSet"}}}
    Rule:
      description: The rule.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
        Warning: {$ref: "#/components/headers/Warning"}
      content: {application/json: {schema: {$ref: "#/components/schemas/Rule"}}}
    Settings:
      description: All the group's settings.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
        Warning: {$ref: "#/components/headers/Warning"}
      content: {application/json: {schema: {$ref: "#/components/schemas/Settings"}}}
    Catalogue:
      description: The known settings.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
      content: {application/json: {schema: {$ref: "#/components/schemas/Catalogue"}}}
    Permissions:
      description: A decision for each action.
      content: {application/json: {schema: {$ref: "#/components/schemas/Permissions"}}}
    UserPage:
      description: A page of users.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
      content: {application/json: {schema: {$ref: "#/components/schemas/UserPage"}}}
    User:
      description: The user. The ETag is a hash of this answer.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
        Warning: {$ref: "#/components/headers/Warning"}
      content: {application/json: {schema: {$ref: "#/components/schemas/User"}}}
    TemplateList:
      description: The templates and the rights.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
      content: {application/json: {schema: {$ref: "#/components/schemas/TemplateList"}}}
    Template:
      description: The template.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
        Warning: {$ref: "#/components/headers/Warning"}
      content: {application/json: {schema: {$ref: "#/components/schemas/Template"}}}
    InitReport:
      description: What was stored, and what is left to do.
      content: {application/json: {schema: {$ref: "#/components/schemas/InitReport"}}}
    Site:
      description: The system's settings. The ETag is a hash of this answer.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
        Warning: {$ref: "#/components/headers/Warning"}
      content: {application/json: {schema: {$ref: "#/components/schemas/Site"}}}
    Done:
      description: Done.
      headers:
        Warning: {$ref: "#/components/headers/Warning"}
    HistoryPage:
      description: A page of revisions.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
      content: {application/json: {schema: {$ref: "#/components/schemas/HistoryPage"}}}
    Document:
      description: The XML, in its usage's media type.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
      content: {"application/*": {}}
    Diff:
      description: The difference.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
      content: {application/json: {schema: {$ref: "#/components/schemas/Diff"}}}
    Restored:
      description: The new ETag.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
        Warning: {$ref: "#/components/headers/Warning"}
      content: {application/json: {schema: {$ref: "#/components/schemas/Restored"}}}
    Snapshot:
      description: Every document.
      content: {application/json: {schema: {$ref: "#/components/schemas/Snapshot"}}}
    ImportReport:
      description: What changed, or with `dryRun` what would.
      content: {application/json: {schema: {$ref: "#/components/schemas/ImportReport"}}}
    Events:
      description: An event for each change, whose data has `revision`, `document`, `group`, `etag` or `removed`, and `decisions` if only those may have changed.
      content: {text/event-stream: {}}
    Description:
      description: This file.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
      content: {application/yaml: {}}
    Removed:
      description: Gone. If the group remains, the ETag is its new one.
      headers:
        ETag: {schema: {type: string}}
        Warning: {$ref: "#/components/headers/Warning"}
    NotModified:
      description: The caller has this version.
      headers:
        ETag: {$ref: "#/components/headers/ETag"}
    Problem:
      description: A refusal (RFC 9457).
      content: {application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}}
  schemas:
    Service: {type: string, enum: [mcptt, mcvideo, mcdata]}
    Settings:
      description: Values by their element names, which `/settings` lists. In a change, null removes one.
      type: object
      additionalProperties: {nullable: true}
    Summary:
      type: object
      additionalProperties: false
      required: [id, name, services, memberCount, etag]
      properties:
        id: {type: string}
        name: {type: string}
        owner: {type: string, description: "Shown to the owner, servers and administrators."}
        services: {type: array, items: {$ref: "#/components/schemas/Service"}}
        memberCount: {type: integer, description: "The entries that the caller may see."}
        effectiveMemberCount: {type: integer, description: "The members of a temporary group that the caller may see."}
        disabled: {type: boolean}
        regroupedInto: {type: string, description: "The temporary group that this one is part of."}
        constituents: {type: array, items: {type: string}, description: "The groups that a temporary one is made of."}
        etag: {type: string}
        until: {type: string, format: date-time, description: "When a temporary group ends."}
    Group:
      type: object
      additionalProperties: false
      required: [id, name, services, memberCount, etag, members, rules, settings]
      properties:
        id: {type: string}
        name: {type: string}
        owner: {type: string, description: "Shown to the owner, servers and administrators."}
        services: {type: array, items: {$ref: "#/components/schemas/Service"}}
        memberCount: {type: integer, description: "The entries that the caller may see."}
        effectiveMemberCount: {type: integer, description: "The members of a temporary group that the caller may see."}
        disabled: {type: boolean}
        regroupedInto: {type: string, description: "The temporary group that this one is part of."}
        constituents: {type: array, items: {type: string}, description: "The groups that a temporary one is made of."}
        etag: {type: string}
        members: {type: array, items: {$ref: "#/components/schemas/Member"}}
        lists: {type: array, items: {type: string}, description: "The addresses of external lists, whose users are members too."}
        rules: {type: array, items: {$ref: "#/components/schemas/Rule"}}
        settings: {$ref: "#/components/schemas/Settings"}
        until: {type: string, format: date-time, description: "When a temporary group ends."}
    GroupChange:
      description: Each array given becomes the group's whole set.
      type: object
      additionalProperties: false
      properties:
        name: {type: string}
        services: {type: array, items: {$ref: "#/components/schemas/Service"}}
        members: {type: array, items: {$ref: "#/components/schemas/Member"}}
        lists: {type: array, items: {type: string}}
        rules: {type: array, items: {$ref: "#/components/schemas/Rule"}}
        settings: {$ref: "#/components/schemas/Settings"}
        until: {$ref: "#/components/schemas/End"}
    NewGroup:
      description: With no rules it gets one that lets its members start and join calls, and call for help.
      type: object
      additionalProperties: false
      required: [id]
      properties:
        id: {type: string}
        owner: {type: string, description: "The caller, unless an administrator names another."}
        constituents: {type: array, items: {type: string}, description: "These make it a temporary group. It takes from them the services, rights, priority and protection that are not given here."}
        name: {type: string}
        services: {type: array, items: {$ref: "#/components/schemas/Service"}}
        members: {type: array, items: {$ref: "#/components/schemas/Member"}}
        lists: {type: array, items: {type: string}}
        rules: {type: array, items: {$ref: "#/components/schemas/Rule"}}
        settings: {$ref: "#/components/schemas/Settings"}
        until: {$ref: "#/components/schemas/End"}
    GroupPage:
      type: object
      additionalProperties: false
      required: [groups]
      properties:
        groups: {type: array, items: {$ref: "#/components/schemas/Summary"}}
        next: {type: string, description: "Missing on the last page."}
    MemberDetails:
      description: A missing field is left alone, and an empty string removes its element.
      type: object
      additionalProperties: false
      properties:
        name: {type: string}
        priority: {type: integer, minimum: 0, maximum: 255}
        participantType: {type: string}
        settings: {$ref: "#/components/schemas/Settings"}
        until: {$ref: "#/components/schemas/End"}
    Member:
      type: object
      additionalProperties: false
      required: [id]
      properties:
        id: {type: string}
        name: {type: string}
        priority: {type: integer, minimum: 0, maximum: 255}
        participantType: {type: string}
        settings: {$ref: "#/components/schemas/Settings"}
        until: {$ref: "#/components/schemas/End"}
    MemberPage:
      type: object
      additionalProperties: false
      required: [members]
      properties:
        members: {type: array, items: {$ref: "#/components/schemas/Member"}}
        next: {type: string, description: "Missing on the last page."}
    EffectiveMember:
      type: object
      additionalProperties: false
      required: [id, groups]
      properties:
        id: {type: string}
        name: {type: string}
        priority: {type: integer, minimum: 0, maximum: 255}
        participantType: {type: string}
        settings: {$ref: "#/components/schemas/Settings"}
        groups: {type: array, items: {type: string}, description: "Those that hold the user: the group itself, or its constituents."}
        until: {$ref: "#/components/schemas/End"}
    EffectiveMemberPage:
      type: object
      additionalProperties: false
      required: [members]
      properties:
        members: {type: array, items: {$ref: "#/components/schemas/EffectiveMember"}}
        next: {type: string, description: "Missing on the last page."}
    Rule:
      type: object
      additionalProperties: false
      properties:
        id: {type: string, description: "Always in an answer. A PUT may leave it to the path."}
        conditions: {$ref: "#/components/schemas/Conditions"}
        actions: {type: object, additionalProperties: {type: boolean}, description: "By their element names."}
    RuleSet:
      type: object
      additionalProperties: false
      required: [rules]
      properties:
        rules: {type: array, items: {$ref: "#/components/schemas/Rule"}}
    Conditions:
      description: All must hold, but `users` and `domains` together are one. An empty array is no condition, and with none the rule is for every member.
      type: object
      additionalProperties: false
      properties:
        users: {type: array, items: {type: string}}
        domains: {type: array, items: {$ref: "#/components/schemas/Domain"}}
        member: {type: boolean, description: "is-list-member"}
        lists: {type: array, items: {type: string}}
        otherIdentity: {type: boolean, description: "For users whom no other rule names."}
        validity: {type: array, items: {$ref: "#/components/schemas/Period"}}
        services: {type: array, items: {$ref: "#/components/schemas/Service"}}
        other: {type: array, items: {type: string}, description: "As XML, each condition that the other fields cannot say."}
    Domain:
      description: The users of a domain, or of all, less some.
      type: object
      additionalProperties: false
      properties:
        domain: {type: string}
        exceptUsers: {type: array, items: {type: string}}
        exceptDomains: {type: array, items: {type: string}}
    Period:
      type: object
      additionalProperties: false
      required: [from, until]
      properties:
        from: {type: string}
        until: {type: string}
    Catalogue:
      type: object
      additionalProperties: false
      required: [group, member]
      properties:
        group: {type: array, items: {$ref: "#/components/schemas/Setting"}}
        member: {type: array, items: {$ref: "#/components/schemas/Setting"}}
    Setting:
      type: object
      additionalProperties: false
      required: [name, services, kind, want]
      properties:
        name: {type: string}
        services: {type: array, items: {$ref: "#/components/schemas/Service"}}
        kind: {type: string, enum: [flag, boolean, integer, duration, hex, text, list, structure], description: "A flag is true or absent."}
        want: {type: string, description: "What a value must be, in words."}
        readOnly: {type: boolean}
    Permissions:
      type: object
      additionalProperties: false
      required: [group, user, member, actions]
      properties:
        group: {type: string}
        user: {type: string}
        member: {type: boolean}
        etag: {type: string}
        actions: {type: object, additionalProperties: {$ref: "#/components/schemas/Decision"}}
    Decision:
      type: object
      additionalProperties: false
      required: [allowed, reason, rules]
      properties:
        allowed: {type: boolean, description: "The group's answer. The user can act only if `profile` is missing too."}
        reason: {type: string, enum: [granted, not-granted, not-a-member, group-disabled, preconfigured-only, regrouped, suspended]}
        rules: {type: array, items: {type: string}}
        warning: {type: integer, description: "The number that TS 24.379 gives the denial."}
        profile: {$ref: "#/components/schemas/ProfileDecision"}
    ProfileDecision:
      description: Present where the user's profile forbids what the group allows.
      type: object
      additionalProperties: false
      required: [allowed, element]
      properties:
        allowed: {type: boolean}
        element: {type: string, description: "The right that the profile lacks, or Status if the profile is disabled."}
    UserSummary:
      type: object
      additionalProperties: false
      required: [id, name, template, suspended]
      properties:
        id: {type: string}
        name: {type: string, description: "That in the record, or else the first that a group gives the user."}
        template: {type: string, description: "Empty on a server that has no templates."}
        suspended: {type: boolean}
    User:
      type: object
      additionalProperties: false
      required: [id, name, template, suspended, groups, etag]
      properties:
        id: {type: string}
        name: {type: string, description: "That in the record, or else the first that a group gives the user."}
        template: {type: string, description: "Empty on a server that has no templates."}
        suspended: {type: boolean}
        groups: {type: array, items: {type: string}, description: "All that hold the user: by an entry, an external list or a constituent."}
        suspensionReason: {type: string}
        etag: {type: string}
    UserPage:
      type: object
      additionalProperties: false
      required: [users]
      properties:
        users: {type: array, items: {$ref: "#/components/schemas/UserSummary"}}
        next: {type: string, description: "Missing on the last page."}
    UserChange:
      description: A missing field is left alone. A user that was read can be sent back.
      type: object
      additionalProperties: false
      properties:
        name: {type: string, description: "An empty string takes it out of the record."}
        template: {type: string, description: "An empty string gives the default template."}
        groups: {type: array, items: {type: string}, description: "Becomes the user's whole set."}
        addGroups: {type: array, items: {type: string}}
        removeGroups: {type: array, items: {type: string}}
        id: {type: string, description: "Must be the ID in the path."}
        suspended: {type: boolean, description: "Changes nothing. True is refused for a user who is not suspended."}
        suspensionReason: {type: string, description: "Ignored."}
        etag: {type: string, description: "Ignored."}
    Move:
      description: The IDs of two groups.
      type: object
      additionalProperties: false
      required: [from, to]
      properties:
        from: {type: string}
        to: {type: string}
    Suspension:
      type: object
      additionalProperties: false
      properties:
        reason: {type: string, maxLength: 500}
    Template:
      type: object
      additionalProperties: false
      required: [name, rights, default, etag]
      properties:
        name: {type: string}
        rights: {type: array, items: {type: string}}
        default: {type: boolean, description: "It is the template of every user who is given no other."}
        etag: {type: string}
    TemplateChange:
      description: A template that was read can be sent back.
      type: object
      additionalProperties: false
      required: [rights]
      properties:
        rights: {type: array, items: {type: string}, description: "All that the template allows, by the names that `/templates` lists."}
        name: {type: string, description: "Must be the name in the path."}
        default: {type: boolean, description: "Ignored."}
        etag: {type: string, description: "Ignored."}
    Right:
      type: object
      additionalProperties: false
      required: [name, title, elements]
      properties:
        name: {type: string}
        title: {type: string, description: "What the user may do, in words."}
        elements: {type: array, items: {type: string}, description: "Those that it sets in a derived profile."}
    TemplateList:
      type: object
      additionalProperties: false
      required: [templates, rights]
      properties:
        templates: {type: array, items: {$ref: "#/components/schemas/Template"}}
        rights: {type: array, items: {$ref: "#/components/schemas/Right"}}
    Init:
      type: object
      additionalProperties: false
      required: [domain]
      properties:
        domain: {type: string, description: "Completes bare IDs from then on."}
        callServer: {type: string, description: "The SIP URI of the MC service server."}
        identityUrl: {type: string, description: "The identity server's endpoints are taken to be /authorize and /token below it."}
        kmsUrl: {type: string}
    InitReport:
      type: object
      additionalProperties: false
      required: [created, kept, site, othersGroups, othersGroupCount]
      properties:
        created: {type: array, items: {type: string}, description: "The addresses of the documents that were stored."}
        kept: {type: array, items: {type: string}, description: "Those of the documents that were there already."}
        site: {$ref: "#/components/schemas/Site"}
        othersGroups: {type: array, items: {$ref: "#/components/schemas/OwnedGroup"}, description: "The first 1000 of the groups that others own."}
        othersGroupCount: {type: integer}
        warnings: {type: array, items: {type: string}}
    OwnedGroup:
      type: object
      additionalProperties: false
      required: [id, owner]
      properties:
        id: {type: string}
        owner: {type: string}
    Addresses:
      description: A missing or empty field is left alone.
      type: object
      additionalProperties: false
      properties:
        serverUrl: {type: string, description: "That of gms."}
        callServer: {type: string, description: "The SIP URI of the MC service server."}
        authorizationEndpoint: {type: string}
        tokenEndpoint: {type: string}
        kmsUrl: {type: string}
        plmn: {type: string, description: "The home network's country and network code, such as 23415."}
    Site:
      type: object
      additionalProperties: false
      required: [domain, needs, etag]
      properties:
        domain: {type: string, description: "Empty until `/init` has run."}
        serverUrl: {type: string, description: "That of gms."}
        callServer: {type: string, description: "The SIP URI of the MC service server."}
        authorizationEndpoint: {type: string}
        tokenEndpoint: {type: string}
        kmsUrl: {type: string}
        plmn: {type: string, description: "The home network's country and network code, such as 23415."}
        needs: {type: array, items: {$ref: "#/components/schemas/Need"}}
        etag: {type: string}
    Need:
      description: A setting that still needs a real value.
      type: object
      additionalProperties: false
      required: [setting, message]
      properties:
        setting: {type: string, description: "The name of a field of Addresses, or empty for something else."}
        message: {type: string}
    End:
      description: When a membership or a temporary group ends. In a change, null clears the end, and a missing field leaves it.
      type: string
      format: date-time
      nullable: true
    KeyList:
      type: object
      additionalProperties: false
      required: [keys]
      properties:
        keys: {type: array, items: {$ref: "#/components/schemas/Key"}}
        problem: {type: string, description: "Why members get no key just now."}
    Key:
      type: object
      additionalProperties: false
      required: [id, activation, expiry, cause]
      properties:
        id: {type: string, description: "The GMK-ID, as eight hexadecimal digits."}
        activation: {type: string, format: date-time}
        expiry: {type: string, format: date-time}
        cause: {type: string, enum: [first, lifetime, rotated, member-left, member-suspended, unverifiable]}
    Rotation:
      type: object
      additionalProperties: false
      properties:
        newSecret: {type: boolean, description: "Make the answering replica's secret the one that all must have."}
    PermissionsPage:
      type: object
      additionalProperties: false
      required: [members]
      properties:
        members: {type: array, items: {$ref: "#/components/schemas/Permissions"}}
        next: {type: string}
    DecisionTable:
      type: object
      additionalProperties: false
      required: [group, standings, users]
      properties:
        group: {type: string}
        standings: {type: array, items: {$ref: "#/components/schemas/Standing"}, description: "The first is that of anyone who is not in users."}
        users: {type: object, additionalProperties: {type: array, items: {$ref: "#/components/schemas/Span"}}, description: "By each canonical ID of each member."}
        horizon: {type: string, format: date-time, description: "The table says nothing from then on."}
    Standing:
      type: object
      additionalProperties: false
      required: [member, actions]
      properties:
        member: {type: boolean}
        actions: {type: object, additionalProperties: {$ref: "#/components/schemas/Decision"}}
    Span:
      type: object
      additionalProperties: false
      required: [standing]
      properties:
        from: {type: string, format: date-time, description: "Missing in the first. A span lasts until the next."}
        standing: {type: integer, description: "An index in standings."}
    Suspensions:
      type: object
      additionalProperties: false
      required: [users]
      properties:
        users: {type: array, items: {$ref: "#/components/schemas/SuspendedUser"}}
    SuspendedUser:
      type: object
      additionalProperties: false
      required: [id, since]
      properties:
        id: {type: string}
        otherIds: {type: array, items: {type: string}}
        name: {type: string}
        since: {type: string, format: date-time}
        reason: {type: string}
    Change:
      type: object
      additionalProperties: false
      required: [id, by, at, summary, documents, documentCount]
      properties:
        id: {type: integer, format: int64}
        by: {type: string}
        systemUser: {type: string, description: "Who ran a local command."}
        at: {type: string, format: date-time}
        summary: {type: string}
        documents: {type: array, items: {type: string}, description: "The addresses of the first 100."}
        documentCount: {type: integer}
        groups: {type: array, items: {type: string}, description: "The groups among documents."}
        details: {type: array, items: {type: string}, description: "What became of them."}
        undoes: {type: integer, format: int64, description: "The change that this one reverted."}
    ChangePage:
      type: object
      additionalProperties: false
      required: [changes]
      properties:
        changes: {type: array, items: {$ref: "#/components/schemas/Change"}}
        next: {type: integer, format: int64}
        incomplete: {type: boolean, description: "The server is still reading what an earlier release logged."}
    Undo:
      type: object
      additionalProperties: false
      properties:
        dryRun: {type: boolean}
    Revision:
      type: object
      additionalProperties: false
      required: [revision, by, at, kind, summary]
      properties:
        revision: {type: integer, format: int64}
        etag: {type: string, description: "Missing for a deletion."}
        by: {type: string}
        at: {type: string, format: date-time}
        kind: {type: string}
        summary: {type: string}
        undo: {type: integer, format: int64, description: "The revision to restore so as to undo this change. Missing for a creation, and for a regroup or its end."}
        change: {type: integer, format: int64, description: "The change that it is part of. Only administrators get it."}
    HistoryPage:
      type: object
      additionalProperties: false
      required: [revisions]
      properties:
        revisions: {type: array, items: {$ref: "#/components/schemas/Revision"}}
        next: {type: integer, format: int64, description: "Missing on the last page."}
    Diff:
      description: A side at which there was no document is empty. The arrays hold members' IDs.
      type: object
      additionalProperties: false
      required: [to, added, updated, removed, text]
      properties:
        from: {type: integer, format: int64}
        to: {type: integer, format: int64}
        added: {type: array, items: {type: string}}
        updated: {type: array, items: {type: string}}
        removed: {type: array, items: {type: string}}
        text: {type: string, description: "A unified diff for people. Long lines are broken, so it is no patch."}
        truncated: {type: boolean, description: "The text was cut at 256 KiB."}
    Restore:
      type: object
      additionalProperties: false
      required: [revision]
      properties:
        revision: {type: integer, format: int64, minimum: 1}
    Restored:
      type: object
      additionalProperties: false
      required: [etag]
      properties:
        etag: {type: string}
    DocumentText:
      type: object
      additionalProperties: false
      required: [body]
      properties:
        path: {type: string, description: "Its address below the XCAP root. A group needs none."}
        body: {type: string}
        source: {type: string, description: "Names it in messages."}
    Snapshot:
      description: It is also a valid Import.
      type: object
      additionalProperties: false
      required: [revision, documents]
      properties:
        revision: {type: integer, format: int64}
        documents: {type: array, items: {$ref: "#/components/schemas/DocumentText"}}
    Row:
      description: A row of a roster. A missing field changes nothing.
      type: object
      additionalProperties: false
      required: [group]
      properties:
        group: {type: string, description: "An ID, or a group's name."}
        member: {type: string, description: "An ID, which may lack its scheme or its domain."}
        severalGroups: {type: boolean, description: "The group may be a list of names with commas between them."}
        keepMembers: {type: boolean, description: "The row only describes its group, which is not pruned for it."}
        name: {type: string}
        priority: {type: integer}
        participantType: {type: string}
        groupName: {type: string}
        template: {type: string, description: "The member's, in all its groups. A server that has no templates ignores it, with a warning."}
        services: {type: array, items: {$ref: "#/components/schemas/Service"}}
        source: {type: string, description: "Names it in messages."}
        untilColumn: {type: string, description: "The column's title, if only that says that it is an end. A server that gms init has not set up then ignores the end."}
        untilProblem: {type: string, description: "Why the cell could not be read. It refuses the import wherever the end would count."}
        until: {$ref: "#/components/schemas/End"}
    Import:
      type: object
      additionalProperties: false
      properties:
        revision: {type: integer, format: int64, description: "Ignored."}
        documents: {type: array, items: {$ref: "#/components/schemas/DocumentText"}}
        rows: {type: array, items: {$ref: "#/components/schemas/Row"}}
        owner: {type: string, description: "Gets the new groups that have no path. The caller by default."}
        prune: {type: boolean, description: "Remove from each group in the rows the members that are not."}
        dryRun: {type: boolean}
        domain: {type: string, description: "Completes the bare IDs of the rows. The server's by default."}
        previewed:
          type: object
          description: The previousEtag of each change of a dry run, by document; "" for a new one. The import is 412 unless it changes just those.
          additionalProperties: {type: string}
    ImportReport:
      type: object
      additionalProperties: false
      required: [changes, unchanged]
      properties:
        changes: {type: array, items: {$ref: "#/components/schemas/ImportChange"}}
        unchanged: {type: integer}
        warnings: {type: array, items: {$ref: "#/components/schemas/Fault"}}
        totals: {$ref: "#/components/schemas/ImportTotals"}
    ImportTotals:
      description: The documents that were created and changed, and the memberships that were added, updated and removed.
      type: object
      additionalProperties: false
      required: [created, changed, added, updated, removed]
      properties:
        created: {type: integer}
        changed: {type: integer}
        added: {type: integer}
        updated: {type: integer}
        removed: {type: integer}
    ImportChange:
      type: object
      additionalProperties: false
      required: [document]
      properties:
        document: {type: string}
        group: {type: string}
        created: {type: boolean}
        added: {type: array, items: {type: string}}
        updated: {type: array, items: {type: string}}
        removed: {type: array, items: {type: string}}
        previousEtag: {type: string}
    Fault:
      type: object
      additionalProperties: false
      required: [source, message]
      properties:
        source: {type: string}
        message: {type: string}
    Problem:
      type: object
      additionalProperties: false
      required: [title, status, detail]
      properties:
        title: {type: string}
        status: {type: integer}
        detail: {type: string}
        condition: {type: string, description: "XCAP's name for a 409, such as constraint-failure."}
        alternative: {type: string, description: "A free group ID, if the one sent is taken."}
        problems: {type: array, items: {$ref: "#/components/schemas/Fault"}, description: "The faults of a refused import."}
