openapi: 3.1.0
info:
  title: eigenserve
  version: 0.1.0
  summary: Eigenvalues, eigenvectors and the steps that led to them.
  description: |
    Post a matrix and, if you like, a method. The reply has eigenvalues, eigenvectors, their residuals and the trace of the iteration.

    In a reply a scalar is always `{"re": x, "im": y}`. A vector or matrix is `{"re": [...], "im": [...]}`, without `im` when it is real. Doubles have the shortest digits that read back the same, and NaN never appears. Indices start at 0, and a matrix is a list of rows. Times go in the `Server-Timing` header, so the same request to the same server gives the same body.

    Every option can also be a query parameter or a form field; a list is then comma-separated. The values of options ignore letter case, and `null` means absent. An unknown field, an option that the method cannot honour, and an option given twice with two values are refused. A gzipped body or part is unpacked.

    Later releases add fields, warnings and problem codes, and remove none.
servers:
  - url: /
security:
  - {}
  - bearer: []
tags:
  - name: compute
    description: Routes that take a matrix.
  - name: jobs
    description: Requests that were stored, to be answered later.
  - name: service
    description: Routes that describe the server.
paths:
  /v1/eigen:
    post:
      tags: [compute]
      operationId: solve
      summary: Solve one eigenproblem
      description: |
        Solves A x = λ x; with `b`, A x = λ B x; or a polynomial or nonlinear problem. The body is a JSON request, a form, or the matrix alone in any format, with options in the query. The format is found from the content.

        An iteration that does not converge is still a 200, with `converged: false` and a warning that says what to try.

        With `Accept: application/x-ndjson` or `text/event-stream`, every step arrives while the solve runs, with a `progress` event four times a second, and last a `result` or an `error`. A request that fails before its first event gets an ordinary problem and status.
      parameters:
        - $ref: "#/components/parameters/EigenQuery"
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/EigenRequest"}
            examples:
              inverse:
                summary: The eigenvalue nearest 9
                value: {matrix: [[4, 1, 4], [1, 10, 1], [4, 1, 10]], method: inverse, shift: 9}
              exact:
                summary: A triple eigenvalue and its Jordan block, exactly
                value: {matrix: [[2, 0, 0], [-1, -1, 9], [0, -1, 5]], exact: true}
              modes:
                summary: The lowest mode of a stiffness and a mass matrix
                value:
                  matrix: {diagonals: {"0": [2, 2, 1], "1": [-1, -1]}, symmetric: true}
                  b: {diagonals: {"0": [1, 1, 0.5]}}
                  count: 1
                  modal: true
              delay:
                summary: The eigenvalues of a delay equation in a disc
                value:
                  nonlinear: [{matrix: I, function: z + exp(-z)}, {matrix: [[2, -1], [-1, 2]], function: "1"}]
                  within: 3
          multipart/form-data:
            schema: {$ref: "#/components/schemas/EigenForm"}
          application/octet-stream:
            schema: {$ref: "#/components/schemas/MatrixFile"}
      responses:
        "200":
          description: The eigensystem, in the format that `format` or `Accept` picks.
          headers:
            Server-Timing: {$ref: "#/components/headers/ServerTiming"}
            X-Request-Id: {$ref: "#/components/headers/RequestId"}
            Content-Location: {$ref: "#/components/headers/ContentLocation"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Eigensystem"}
              example:
                method: qr
                variant: wilkinson
                algorithm: implicit QR with Wilkinson's shift
                order: 2
                structure: symmetric
                converged: true
                stop_reason: converged
                iterations: 1
                completeness: proven
                eigenvalues: [{re: 1, im: 0}, {re: 3, im: 0}]
                input: [{pointer: /matrix, format: json, order: 2, entries: 4}]
                warnings: []
            application/x-ndjson:
              schema: {$ref: "#/components/schemas/Event"}
            text/event-stream:
              schema: {type: string, description: "Each event is `data: ` and an Event."}
            text/plain:
              schema: {type: string, description: "Aligned tables for a terminal; with `exact`, the worked steps."}
            application/x-latex:
              schema: {type: string, description: "The same without a trace, to compile or to paste. It needs no package."}
            text/csv:
              schema: {type: string, description: "A row for each eigenvalue, with its vector in the last columns."}
            application/x-npz:
              schema:
                type: string
                contentMediaType: application/zip
                description: "For `numpy.load`: `eigenvalues`, `eigenvectors` in columns, `residuals`, `converged`, `input`, `warnings`. Each further number of an eigenvalue has an array too, such as `frequencies`."
        "202": {$ref: "#/components/responses/Accepted"}
        "4XX": {$ref: "#/components/responses/Refused"}
        "5XX": {$ref: "#/components/responses/Unfinished"}
  /v1/eigen/batch:
    post:
      tags: [compute]
      operationId: solveBatch
      summary: Solve many matrices with one set of options
      description: The body may also be a bare list of matrices, or a `.npy` of shape (k, n, n). A matrix that fails does so alone.
      parameters:
        - $ref: "#/components/parameters/SolveQuery"
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/BatchRequest"}
            example: {matrices: [[[2, 1], [1, 2]], [[0, -1], [1, 0]]], vectors: false}
          multipart/form-data:
            schema: {$ref: "#/components/schemas/BatchForm"}
          application/octet-stream:
            schema: {$ref: "#/components/schemas/MatrixFile"}
      responses:
        "200":
          description: The results, in the order of the matrices.
          headers:
            Server-Timing: {$ref: "#/components/headers/ServerTiming"}
            X-Request-Id: {$ref: "#/components/headers/RequestId"}
            Content-Location: {$ref: "#/components/headers/ContentLocation"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Batch"}
            application/x-ndjson:
              schema: {$ref: "#/components/schemas/RouteEvent"}
            text/event-stream:
              schema: {type: string, description: "Each event is `data: ` and a RouteEvent."}
            application/x-npz:
              schema:
                type: string
                contentMediaType: application/zip
                description: The arrays of a single solve, stacked; NaN where a matrix failed. `completeness` is there if a part of the spectrum was asked for. `flagged` marks those with an entry in `errors` or `warnings`.
        "202": {$ref: "#/components/responses/Accepted"}
        "4XX": {$ref: "#/components/responses/Refused"}
        "5XX": {$ref: "#/components/responses/Unfinished"}
  /v1/analyze:
    post:
      tags: [compute]
      operationId: analyze
      summary: What can be said without solving
      description: Structure, norms, Gershgorin discs, and counts of eigenvalues. The body may also be the matrix alone.
      parameters:
        - $ref: "#/components/parameters/AnalyzeQuery"
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/AnalyzeRequest"}
            example: {matrix: {diagonals: {"0": [1, 3, 5, 7], "1": [1, 2, 3]}, symmetric: true}, points: [1, 5]}
          multipart/form-data:
            schema: {$ref: "#/components/schemas/AnalyzeForm"}
          application/octet-stream:
            schema: {$ref: "#/components/schemas/MatrixFile"}
      responses:
        "200":
          description: The analysis.
          headers:
            Server-Timing: {$ref: "#/components/headers/ServerTiming"}
            X-Request-Id: {$ref: "#/components/headers/RequestId"}
            Content-Location: {$ref: "#/components/headers/ContentLocation"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Analysis"}
            text/plain:
              schema: {type: string, description: Aligned tables for a terminal.}
            application/x-ndjson:
              schema: {$ref: "#/components/schemas/RouteEvent"}
            text/event-stream:
              schema: {type: string, description: "Each event is `data: ` and a RouteEvent."}
        "202": {$ref: "#/components/responses/Accepted"}
        "4XX": {$ref: "#/components/responses/Refused"}
        "5XX": {$ref: "#/components/responses/Unfinished"}
  /v1/reduce:
    post:
      tags: [compute]
      operationId: reduce
      summary: Reduce to a canonical form
      description: Gives R and Z with A Z = Z R. Z is unitary, except for the Frobenius and Jordan forms. The body may also be the matrix alone.
      parameters:
        - $ref: "#/components/parameters/ReduceQuery"
        - $ref: "#/components/parameters/Prefer"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ReduceRequest"}
            example: {matrix: [[1, 1, 1], [1, 2, 3], [1, 3, 6]], form: tridiagonal, reduction: givens, trace: true}
          multipart/form-data:
            schema: {$ref: "#/components/schemas/ReduceForm"}
          application/octet-stream:
            schema: {$ref: "#/components/schemas/MatrixFile"}
      responses:
        "200":
          description: The form and its transform.
          headers:
            Server-Timing: {$ref: "#/components/headers/ServerTiming"}
            X-Request-Id: {$ref: "#/components/headers/RequestId"}
            Content-Location: {$ref: "#/components/headers/ContentLocation"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Reduction"}
            text/plain:
              schema: {type: string, description: "The two matrices; for the Jordan form, the worked steps."}
            application/x-latex:
              schema: {type: string, description: "The same without a trace, to compile or to paste."}
            application/x-ndjson:
              schema: {$ref: "#/components/schemas/RouteEvent"}
            text/event-stream:
              schema: {type: string, description: "Each event is `data: ` and a RouteEvent."}
        "202": {$ref: "#/components/responses/Accepted"}
        "4XX": {$ref: "#/components/responses/Refused"}
        "5XX": {$ref: "#/components/responses/Unfinished"}
  /v1/jobs/{id}:
    parameters:
      - $ref: "#/components/parameters/JobId"
    get:
      tags: [jobs]
      operationId: job
      summary: The state of a job
      description: |
        `Prefer: respond-async` on any route that computes makes the request a job. It runs even if the client goes, and again if its server does. With keys, a job is seen only by the key that made it.

        With a stream's `Accept`, `progress` events come until the job has ended, and then the job as the `result`.
      responses:
        "200":
          description: The job.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Job"}
            application/x-ndjson:
              schema: {$ref: "#/components/schemas/RouteEvent"}
            text/event-stream:
              schema: {type: string, description: "Each event is `data: ` and a RouteEvent."}
        "4XX": {$ref: "#/components/responses/Refused"}
        "5XX": {$ref: "#/components/responses/Unfinished"}
    delete:
      tags: [jobs]
      operationId: deleteJob
      summary: Cancel a job, or remove one that has ended
      responses:
        "200":
          description: The job, now cancelled.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Job"}
        "204":
          description: It had ended, and is gone.
        "4XX": {$ref: "#/components/responses/Refused"}
        "5XX": {$ref: "#/components/responses/Unfinished"}
  /v1/jobs/{id}/result:
    parameters:
      - $ref: "#/components/parameters/JobId"
    get:
      tags: [jobs]
      operationId: jobResult
      summary: The answer to a job
      description: The status, type and bytes that the plain request would have got, a refusal included. One that asked for a stream gets JSON. Until the job has ended this is 409 with `Retry-After`, and after a cancellation 410.
      responses:
        "200":
          description: The reply of the job's own route.
          content:
            application/json:
              schema:
                anyOf:
                  - $ref: "#/components/schemas/Eigensystem"
                  - $ref: "#/components/schemas/Batch"
                  - $ref: "#/components/schemas/Analysis"
                  - $ref: "#/components/schemas/Reduction"
            text/plain:
              schema: {type: string}
            application/x-latex:
              schema: {type: string}
            text/csv:
              schema: {type: string}
            application/x-npz:
              schema: {type: string, contentMediaType: application/zip}
        "4XX": {$ref: "#/components/responses/Refused"}
        "5XX": {$ref: "#/components/responses/Unfinished"}
  /v1/info:
    get:
      tags: [service]
      operationId: info
      summary: Version, methods, limits and kernels
      responses:
        "200":
          description: What this server offers.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Info"}
        "4XX": {$ref: "#/components/responses/Refused"}
  /healthz:
    get:
      tags: [service]
      operationId: health
      summary: Liveness
      security: []
      responses:
        "200": {$ref: "#/components/responses/Healthy"}
        "4XX": {$ref: "#/components/responses/Refused"}
  /readyz:
    get:
      tags: [service]
      operationId: readiness
      summary: Readiness, which ends with SIGTERM
      security: []
      responses:
        "200": {$ref: "#/components/responses/Healthy"}
        "4XX": {$ref: "#/components/responses/Refused"}
        "5XX": {$ref: "#/components/responses/Unfinished"}
  /metrics:
    get:
      tags: [service]
      operationId: metrics
      summary: Prometheus metrics
      responses:
        "200":
          description: Counters and gauges, all under `eigenserve_`.
          content:
            text/plain:
              schema: {type: string}
        "4XX": {$ref: "#/components/responses/Refused"}
  /openapi.yaml:
    get:
      tags: [service]
      operationId: contract
      summary: This contract
      security: []
      responses:
        "200":
          description: The contract.
          content:
            application/yaml:
              schema: {type: string}
        "4XX": {$ref: "#/components/responses/Refused"}
  /openapi.json:
    get:
      tags: [service]
      operationId: contractAsJson
      summary: This contract as JSON
      security: []
      responses:
        "200":
          description: The contract.
          content:
            application/json:
              schema: {type: object, additionalProperties: true}
        "4XX": {$ref: "#/components/responses/Refused"}
  /docs:
    get:
      tags: [service]
      operationId: reference
      summary: The reference page
      security: []
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "4XX": {$ref: "#/components/responses/Refused"}
  /:
    get:
      tags: [service]
      operationId: workbench
      summary: The workbench
      security: []
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "4XX": {$ref: "#/components/responses/Refused"}

components:
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      description: Needed for `/v1` and `/metrics` when the server has `--api-key-file`.
  parameters:
    EigenQuery:
      name: options
      in: query
      description: Any of the options, as in `?method=power&count=2`.
      style: form
      explode: true
      schema: {$ref: "#/components/schemas/EigenOptions"}
    SolveQuery:
      name: options
      in: query
      description: Any of the options, as in `?vectors=false`.
      style: form
      explode: true
      schema: {$ref: "#/components/schemas/SolveOptions"}
    AnalyzeQuery:
      name: options
      in: query
      description: Any of the options, as in `?points=1,5`.
      style: form
      explode: true
      schema: {$ref: "#/components/schemas/AnalyzeOptions"}
    ReduceQuery:
      name: options
      in: query
      description: Any of the options, as in `?form=schur`.
      style: form
      explode: true
      schema: {$ref: "#/components/schemas/ReduceOptions"}
    Prefer:
      name: Prefer
      in: header
      description: "`respond-async` makes the request a job. With `, wait=N` as well, an answer that is ready within N seconds comes at once."
      schema: {type: string}
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      description: A repeat with this key gives the same job, for as long as that is kept. With another body, query, `Content-Type` or `Accept` it gets 422.
      schema: {type: string, maxLength: 255}
    JobId:
      name: id
      in: path
      required: true
      description: From `Location`.
      schema: {type: string}
  headers:
    ContentLocation:
      description: The path of the result, if the request was a job and `wait` was long enough.
      schema: {type: string}
    ServerTiming:
      description: Milliseconds of `queue`, `parse`, `solve` and `encode`.
      schema: {type: string}
    RequestId:
      description: As in the log. The request's own is kept if it is up to 67 letters, digits and `._:-`.
      schema: {type: string}
    RetryAfter:
      description: Seconds to wait, with 409, 429 and 503.
      schema: {type: integer}
  responses:
    # It declares no content, which a generated client would add to the type of every plain reply.
    Accepted:
      description: With `Prefer`, once the request is on disk. The body is a `Job`, in JSON.
      headers:
        Location:
          description: The job's path.
          schema: {type: string}
    Healthy:
      description: All is well.
      content:
        application/json:
          schema:
            type: object
            required: [status]
            properties:
              status: {type: string, const: ok}
    Page:
      description: A page that loads nothing from elsewhere. It has an `ETag`, and `If-None-Match` gets a 304.
      content:
        text/html:
          schema: {type: string}
    Refused:
      description: 400 if the body cannot be read, 422 if it is no valid problem, 413 past a limit, 429 when the server is full; 401, 404, 405, 406, 409, 410 and 415 as HTTP has them.
      headers:
        Retry-After: {$ref: "#/components/headers/RetryAfter"}
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
          example:
            type: urn:eigenserve:problem:invalid_matrix
            title: The matrix is not valid
            status: 422
            code: invalid_matrix
            detail: Row 1 has 1 entry, but row 0 has 2.
            pointer: /matrix/1
    Unfinished:
      description: 503 while the server drains or the job store is out of reach, 501 if jobs are off, 504 when the deadline passed or cannot be met, 500 if a library failed and no other route was left.
      headers:
        Retry-After: {$ref: "#/components/headers/RetryAfter"}
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}

  schemas:
    EigenRequest:
      description: Needs `matrix`, `matrix_polynomial` or `nonlinear`.
      allOf:
        - type: object
          properties:
            matrix: {$ref: "#/components/schemas/MatrixInput"}
            b:
              $ref: "#/components/schemas/MatrixInput"
              description: B of A x = λ B x.
            matrix_polynomial:
              type: array
              description: "Highest degree first: `[M, C, K]` is (λ²M + λC + K) x = 0. There may be up to 1,000 terms."
              minItems: 2
              maxItems: 1000
              items: {$ref: "#/components/schemas/MatrixInput"}
            nonlinear:
              type: array
              description: The terms of Σ fₖ(z) Aₖ x = 0; or, with `function`, their matrices alone.
              minItems: 1
              maxItems: 1000
              items:
                anyOf:
                  - $ref: "#/components/schemas/Term"
                  - $ref: "#/components/schemas/MatrixInput"
            function:
              type: array
              description: One for each matrix of `nonlinear`.
              items: {$ref: "#/components/schemas/Function"}
        - $ref: "#/components/schemas/EigenOptions"
    EigenForm:
      description: "`curl -F matrix=@K.mtx -F b=@M.mtx -F count=6`. Repeat `matrix_polynomial` for each coefficient, or `nonlinear` and `function` for each term."
      allOf:
        - type: object
          properties:
            matrix: {$ref: "#/components/schemas/MatrixFile"}
            b: {$ref: "#/components/schemas/MatrixFile"}
            matrix_polynomial:
              type: array
              items: {$ref: "#/components/schemas/MatrixFile"}
            nonlinear:
              type: array
              items: {$ref: "#/components/schemas/MatrixFile"}
            function:
              type: array
              items: {$ref: "#/components/schemas/Function"}
        - $ref: "#/components/schemas/EigenOptions"
    BatchRequest:
      allOf:
        - type: object
          required: [matrices]
          properties:
            matrices:
              type: array
              items: {$ref: "#/components/schemas/MatrixInput"}
        - $ref: "#/components/schemas/SolveOptions"
    BatchForm:
      description: Repeat `matrices` for each matrix.
      allOf:
        - type: object
          required: [matrices]
          properties:
            matrices:
              type: array
              items: {$ref: "#/components/schemas/MatrixFile"}
        - $ref: "#/components/schemas/SolveOptions"
    AnalyzeRequest:
      allOf:
        - type: object
          required: [matrix]
          properties:
            matrix: {$ref: "#/components/schemas/MatrixInput"}
            b:
              $ref: "#/components/schemas/MatrixInput"
              description: With it, `points` counts the finite eigenvalues of A x = λ B x. Both are Hermitian, and B is semidefinite or A definite. All else in the reply is about A.
        - $ref: "#/components/schemas/AnalyzeOptions"
    AnalyzeForm:
      allOf:
        - type: object
          required: [matrix]
          properties:
            matrix: {$ref: "#/components/schemas/MatrixFile"}
            b: {$ref: "#/components/schemas/MatrixFile"}
        - $ref: "#/components/schemas/AnalyzeOptions"
    AnalyzeOptions:
      allOf:
        - type: object
          properties:
            points:
              type: array
              description: Below which to count the eigenvalues of a Hermitian matrix or a definite pencil, at any size.
              items: {type: number}
        - $ref: "#/components/schemas/PencilOptions"
        - $ref: "#/components/schemas/CommonOptions"
    ReduceRequest:
      allOf:
        - type: object
          required: [matrix]
          properties:
            matrix: {$ref: "#/components/schemas/MatrixInput"}
        - $ref: "#/components/schemas/ReduceOptions"
    ReduceForm:
      allOf:
        - type: object
          required: [matrix]
          properties:
            matrix: {$ref: "#/components/schemas/MatrixFile"}
        - $ref: "#/components/schemas/ReduceOptions"
    ReduceOptions:
      allOf:
        - type: object
          required: [form]
          properties:
            form:
              type: string
              enum: [tridiagonal, hessenberg, frobenius, schur, jordan]
              description: A real matrix's Schur form has a 2 × 2 block for each conjugate pair. The Frobenius form is block triangular where the matrix splits. The Jordan form is found exactly, within the limits of `exact`.
        - $ref: "#/components/schemas/ExactOptions"
        - $ref: "#/components/schemas/ReductionOptions"
        - $ref: "#/components/schemas/CommonOptions"
    EigenOptions:
      allOf:
        - $ref: "#/components/schemas/SolveOptions"
        - $ref: "#/components/schemas/PencilOptions"
        - type: object
          properties:
            engine:
              type: string
              enum: [builtin, slepc]
              description: "`slepc`, on a server with `--mpi-command`, spreads a real symmetric problem with `count` or a range over many machines. By default only a job that does not fit the memory goes there."
            directions:
              description: "Influence vectors r, one a row, for `participation` and `effective_mass`; it implies `modal`. With labels such as `12.3`, `x,y,z` names the axes, and `auto` takes those that there are."
              anyOf:
                - {type: array, items: {type: array, items: {type: number}}}
                - {type: array, items: {type: string, enum: [x, y, z]}}
                - {type: string}
    SolveOptions:
      allOf:
        - type: object
          properties:
            method:
              type: string
              enum: [auto, power, inverse, jacobi, qr, lr, bisection, charpoly, arnoldi, contour, direct, inverse_iteration,
                     lanczos]
              description: "`auto`, the default, takes the fastest reliable route; asked for a trace, it takes a method that has one, except for a pencil that needs QZ, which has no steps. For a nonlinear problem it takes `contour`, which needs `within`. A named method is that very algorithm."
            variant:
              type: string
              enum: [auto, plain, aitken, fixed, rayleigh, classical, cyclic, blocked, wilkinson, corner, unshifted,
                     francis, ql, multishift, shifted, sturm, krylov, leverrier, faddeev, danilevsky, hessenberg, exact,
                     krylov_schur, hankel, secant]
              description: "`/v1/info` lists each method's. By default the best for the input, which the reply names."
            deflation:
              type: string
              enum: [orthogonalization, householder]
              description: For `power` with `count` above 1. By default `orthogonalization`.
            count:
              type: integer
              minimum: 1
              description: How many eigenvalues. By default all; 1 for `power`, `inverse` and `direct`, 6 for `arnoldi` without `within`. Of values that rank alike, those with the larger real parts are kept.
            which:
              type: string
              enum: [smallest, largest, smallest_magnitude, largest_magnitude, nearest, smallest_imaginary,
                     largest_imaginary]
              description: The first two go by real part, and the last two by the signed imaginary part. By default `nearest` with a `shift` or for `inverse`; else, with a count, `largest_magnitude`.
            shift:
              $ref: "#/components/schemas/Entry"
              description: The target of `nearest` and `within`. By default 0.
            within:
              type: number
              exclusiveMinimum: 0
              description: All eigenvalues within this distance of `shift`, nearest first. `count` then picks among them.
            interval:
              type: array
              description: "`[low, high]`: eigenvalues with low < real part ≤ high. `count` then picks among them. Past the dense limit, this and `indices` need a Hermitian matrix or a definite pencil."
              minItems: 2
              maxItems: 2
              items: {type: number}
            indices:
              type: array
              description: "`[first, last]`, inclusive, in ascending order."
              minItems: 2
              maxItems: 2
              items: {type: integer, minimum: 0}
            modal:
              type: boolean
              description: "List modes, the lowest first, with their frequencies: λ = ω² for K and M, and λ = −ζω ± iω√(1 − ζ²) for `[M, C, K]`. Of a damped mode only the value above the real axis is listed and counted, and infinite values are left out."
            frequencies:
              type: array
              description: "`[low, high]` in hertz: every mode with low < frequency ≤ high, and from 0 those of frequency 0 too. It implies `modal`."
              minItems: 2
              maxItems: 2
              items: {type: number, minimum: 0}
            vectors:
              type: [boolean, integer]
              description: With a number k, vectors for only the first k eigenvalues of the reply. By default `true`.
            left_vectors:
              type: boolean
              description: Also return y with yᴴA = λ yᴴB, scaled so that yᴴBx = 1 where that can be. For a polynomial P, B is P′(λ).
            normalize:
              type: string
              enum: [unit, max, b]
              description: The 2-norm is 1, the largest component is 1, or xᴴBx = 1. By default `b` for a definite pencil, else `unit`.
            start:
              $ref: "#/components/schemas/VectorInput"
              description: For `power`, `inverse`, `arnoldi` and the variant `krylov`. By default a fixed pseudo-random vector.
            tolerance:
              type: number
              exclusiveMinimum: 0
              exclusiveMaximum: 1
              description: Where the iteration stops. By default 1e-12 on the residual for `power`, `inverse` and `arnoldi`; else working precision.
            max_iterations:
              type: integer
              minimum: 1
              description: The cap; for `power` and `inverse`, for each eigenvalue. When it is given, no test for stagnation stops the method sooner.
            b_cutoff:
              type: number
              exclusiveMinimum: 0
              exclusiveMaximum: 1
              description: For a semidefinite `b`. Directions in which it is below this, at a unit diagonal, lose their mass, and their eigenvalues are given as infinite. It is dense work.
            error_bounds:
              type: boolean
              description: Add `condition` and `error_bound` to each eigenvalue.
            certify:
              type: boolean
              description: Add `radius` to each eigenvalue.
            exact:
              type: boolean
              description: With `auto` or `charpoly`, add closed forms, eigenspaces and the Jordan form. Entries are read as written, and are built from rationals, i and up to four square roots. The order may be 24, and is less with roots or long entries.
        - $ref: "#/components/schemas/ExactOptions"
        - $ref: "#/components/schemas/ReductionOptions"
        - $ref: "#/components/schemas/CommonOptions"
    ExactOptions:
      type: object
      properties:
        digits:
          type: integer
          minimum: 1
          maximum: 1000
          description: Significant digits of an exact eigenvalue's `decimal`; by default 30. It implies `exact`.
    ReductionOptions:
      type: object
      properties:
        reduction:
          type: string
          enum: [householder, givens]
          description: For `qr`, `lr` and `bisection`. By default `householder`, but a band matrix stays in band storage, by rotations.
        trace:
          description: "`false` and `true` mean the first two. By default `summary` for a named method, else `none`. `full` is for orders up to 32."
          oneOf:
            - {type: string, enum: [none, summary, full]}
            - {type: boolean}
        max_trace_steps:
          type: integer
          minimum: 1
          maximum: 100000
          description: Steps kept, the first and the last half. By default 1,000.
    CommonOptions:
      type: object
      properties:
        symmetrize:
          type: boolean
          description: Replace each matrix by (A + Aᴴ)/2. Residuals then refer to that.
        timeout:
          type: number
          exclusiveMinimum: 0
          description: Seconds from the end of the upload, waiting included. It is cut to the server's limit, which is the default.
        format:
          type: string
          enum: [json, text, csv, npz, latex]
          description: Of the reply; it overrides `Accept`. A batch has `json` and `npz`, an analysis `json` and `text`, and a reduction those and `latex`.
        decimal:
          type: string
          enum: [point, comma]
          description: The decimal mark of a table, where its numbers do not show it.
        variable:
          type: string
          description: Which variable, sheet or member of a file is the matrix. For a polynomial, a name for each coefficient, with commas.
        layout:
          type: string
          enum: [table, triplets, edges]
          description: "Of delimited text: a table, taken whole; row, column and value, from 1 unless an index is 0; or two names and perhaps a weight."
        mirror:
          type: boolean
          enum: [true, false]
          description: "`true`: the matrix is symmetric, and the file holds one triangle, or edges in either direction. `false`: it is taken as it stands."
        graph:
          type: string
          enum: [laplacian, normalized_laplacian]
          description: Solve for this Laplacian of `matrix`, which is taken as adjacency. Degrees are the sums of its rows.
    PencilOptions:
      type: object
      properties:
        b_variable:
          type: string
          description: Which variable, sheet or member is B. Without `b`, it is one of the file that `matrix` gives.

    MatrixInput:
      anyOf:
        - $ref: "#/components/schemas/Rows"
        - $ref: "#/components/schemas/Split"
        - $ref: "#/components/schemas/Diagonals"
        - $ref: "#/components/schemas/Sparse"
        - type: string
          description: Any text format, such as `[4 1; 1 10]`.
    Term:
      type: object
      required: [matrix, function]
      properties:
        matrix:
          $ref: "#/components/schemas/MatrixInput"
          description: "`I` is the identity, here and in a form."
        function: {$ref: "#/components/schemas/Function"}
    Function:
      type: string
      description: "An expression in `z` or `lambda`: numbers, `i`, `pi`, `+ - * / ^`, brackets, and `sqrt exp log sin cos tan sinh cosh tanh` on their principal branches."
    MatrixFile:
      type: string
      contentMediaType: application/octet-stream
      description: JSON, a table or list as text, a literal, Matrix Market, `.npy`, `.npz`, `.mat`, `.xlsx`, Octave's text, or a finite-element program's export; also within zip, tar, gzip, bzip2, xz or zstd. The content tells which.
    Entry:
      description: A number, a complex number, or a string such as `"1/3"`, `"1+2i"` or `"(1-2j)"`. In a matrix also a truth value, or an expression such as `"sqrt(2)/2"`.
      anyOf:
        - {type: number}
        - {type: boolean}
        - {type: string}
        - type: object
          properties:
            re: {type: number}
            im: {type: number}
    VectorInput:
      anyOf:
        - type: array
          items: {$ref: "#/components/schemas/Entry"}
        - $ref: "#/components/schemas/Vector"
    Rows:
      type: array
      items:
        type: array
        items: {$ref: "#/components/schemas/Entry"}
    Mirror:
      type: object
      properties:
        symmetric:
          type: boolean
          description: Mirror the triangle that is given. An entry given on both sides must agree.
        hermitian:
          type: boolean
          description: Mirror and conjugate it.
    Split:
      allOf:
        - type: object
          required: [re]
          properties:
            re: {$ref: "#/components/schemas/Rows"}
            im: {$ref: "#/components/schemas/Rows"}
        - $ref: "#/components/schemas/Mirror"
    Diagonals:
      allOf:
        - type: object
          required: [diagonals]
          properties:
            diagonals:
              type: object
              description: By offset; `"-1"` is below the diagonal.
              additionalProperties: {$ref: "#/components/schemas/VectorInput"}
            order: {type: integer, minimum: 1}
        - $ref: "#/components/schemas/Mirror"
    Sparse:
      description: Entries in any order. Duplicates add up.
      allOf:
        - type: object
          required: [order, rows, cols, values]
          properties:
            order: {type: integer, minimum: 1}
            rows: {type: array, items: {type: integer, minimum: 0}}
            cols: {type: array, items: {type: integer, minimum: 0}}
            values: {$ref: "#/components/schemas/VectorInput"}
        - $ref: "#/components/schemas/Mirror"

    Eigensystem:
      type: object
      required: [method, variant, algorithm, order, structure, converged, stop_reason, iterations, completeness, eigenvalues,
                 warnings]
      properties:
        method:
          type: string
          description: The one that ran. `auto` gives the name of the method whose trace it returns, and `arnoldi` for a few values of a large sparse problem; `algorithm` has the route in any case.
        variant: {type: string}
        algorithm: {type: string, description: "The route taken, in words."}
        order: {type: integer}
        structure: {$ref: "#/components/schemas/Structure"}
        converged: {type: boolean}
        stop_reason: {type: string, enum: [converged, max_iterations, stagnated, breakdown]}
        iterations: {type: integer}
        completeness:
          type: string
          enum: [proven, searched, unknown]
          description: "Why no wanted eigenvalue is missing. `proven`: by the whole spectrum, inertia, Perron and Frobenius, a norm, or a winding number. `searched`: an independent search found nothing better. `unknown`: `auto`, `arnoldi` and `contour` then warn; `power`, `inverse` and `direct` never claim more."
        directions: {type: array, items: {type: string}, description: "The axes of `participation`, if they were asked for by name."}
        disc:
          $ref: "#/components/schemas/Disc"
          description: The one that `contour` searched.
        eigenvalues:
          type: array
          description: By ascending real part, then imaginary part, with infinite ones last; or, with `which`, the best first. Each is listed once for each time it occurs. Conjugate pairs of a real problem are exact conjugates.
          items: {$ref: "#/components/schemas/Eigenvalue"}
        eigenvectors:
          type: array
          description: Item i belongs to eigenvalue i. The largest component is real and positive. A Hermitian problem's are orthonormal.
          items: {$ref: "#/components/schemas/Vector"}
        left_eigenvectors:
          type: array
          items: {$ref: "#/components/schemas/Vector"}
        characteristic_polynomial: {$ref: "#/components/schemas/Polynomial"}
        exact: {$ref: "#/components/schemas/Exact"}
        input: {$ref: "#/components/schemas/Inputs"}
        labels: {$ref: "#/components/schemas/Labels"}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}}
        trace: {$ref: "#/components/schemas/Trace"}
    Eigenvalue:
      type: object
      required: [re, im]
      properties:
        re: {type: [number, "null"], description: Null if the eigenvalue is infinite.}
        im: {type: [number, "null"]}
        infinite: {type: boolean}
        residual:
          type: number
          description: ‖Ax − λx‖₂ / (‖A‖_F ‖x‖₂), from the matrix as it was sent, wherever the vector is returned. For a pencil the divisor is (‖A‖_F + |λ| ‖B‖_F) ‖x‖₂, and likewise for a polynomial. For a nonlinear problem it has Σ |fₖ(λ)| ‖Aₖ‖_F; where that has cancelled to a thousandth, as a single function does, the parts of the functions count. From order 256, one at the level of rounding may be measured on 32 fixed random projections, unless `error_bounds` or `certify` is set.
        condition: {type: [number, "null"], description: "‖x‖‖y‖/|yᴴx|, in the units that were sent; 1 for a Hermitian matrix."}
        error_bound: {type: [number, "null"], description: "An estimate of the absolute error that errs on the safe side, in any units. For a simple eigenvalue it is usually within 1,000 times the larger of the true error and ε|λ|."}
        radius: {type: [number, "null"], description: A true eigenvalue provably lies within it. Null where no proof was found.}
        multiplicity: {type: integer, description: From the variant `exact`.}
        geometric_multiplicity: {type: integer}
        motion:
          type: string
          enum: [oscillating, rigid, overdamped, unstable]
          description: With `modal`, as are all that follow. A mode is rigid if rounding the stiffness could make its strain energy 0.
        frequency: {type: number, description: "ω/2π, without damping. It is 0 for a rigid or a buckled mode, and |λ|/2π in a quadratic problem."}
        angular_frequency: {type: number}
        period: {type: [number, "null"], description: Null at the frequency 0.}
        damping_ratio: {type: [number, "null"], description: "In a quadratic problem, −Re λ/|λ|: 1 for each root of an overdamped mode, negative for an unstable one, null for a rigid one."}
        damped_frequency: {type: number, description: Im λ/2π.}
        growth_rate: {type: number, description: "An unstable mode grows as e to the power of this times t; else it is 0."}
        participation: {type: array, items: {type: number}, description: "xᵀMr for the mass-normalized x, for each direction r."}
        effective_mass: {type: array, items: {type: number}, description: "Its square, as a share of rᵀMr."}
    Polynomial:
      type: object
      description: det(λI − A), highest degree first, from `charpoly`. The variant `exact` reads entries as written, so 0.1 is 1/10.
      required: [re]
      properties:
        re: {type: array, items: {type: number}}
        im: {type: array, items: {type: number}}
        exact: {type: array, items: {type: string}, description: Such as `"-744/125"`.}
        factors:
          type: array
          description: Monic, and irreducible over the rationals.
          items:
            type: object
            required: [coefficients, multiplicity]
            properties:
              coefficients: {type: array, items: {type: string}}
              multiplicity: {type: integer}
    Exact:
      type: object
      description: "Formulas are in SymPy's syntax: whole numbers, `+ - * / **`, brackets, `sqrt` and `I`."
      required: [diagonalizable, matrix, polynomial, factored, eigenspaces, jordan]
      properties:
        diagonalizable: {type: boolean}
        matrix:
          $ref: "#/components/schemas/Formulas"
          description: A, as it was read.
        polynomial: {type: string, description: "det(xI − A), in `x`."}
        factored: {type: string, description: "The same, in irreducible factors over the field of the entries."}
        eigenspaces:
          type: array
          description: One for each distinct eigenvalue of the reply, in its order.
          items: {$ref: "#/components/schemas/Eigenspace"}
        jordan:
          type: object
          description: J and P with A P = P J. With a selection, the blocks and columns of the selected values.
          required: [matrix, transform]
          properties:
            matrix: {$ref: "#/components/schemas/Formulas"}
            transform: {$ref: "#/components/schemas/Formulas"}
    Eigenspace:
      type: object
      required: [value, latex, minimal_polynomial, decimal, multiplicity, blocks, basis, shifted, echelon]
      properties:
        value: {type: string, description: "A closed form, such as `(5 - sqrt(33))/2`; or a name such as `r1`, in which the other formulas are polynomials."}
        latex: {type: string}
        root_of: {type: string, description: "For a name, the factor whose root it is."}
        minimal_polynomial: {type: array, items: {type: string}, description: "Over the rationals; monic, highest degree first."}
        decimal:
          type: object
          description: To `digits` significant digits, all proven.
          required: [re, im]
          properties:
            re: {type: string}
            im: {type: string}
        multiplicity: {type: integer}
        blocks: {type: array, items: {type: integer}, description: "The sizes of its Jordan blocks, largest first."}
        basis:
          $ref: "#/components/schemas/Formulas"
          description: A vector for each free column of `echelon`, cleared of denominators and common factors.
        shifted:
          $ref: "#/components/schemas/Formulas"
          description: A − λI.
        echelon:
          $ref: "#/components/schemas/Formulas"
          description: Its reduced row echelon form.
    Formulas:
      type: array
      items: {type: array, items: {type: string}}
    Structure:
      type: string
      enum: [symmetric, hermitian, general]
      description: Found from the entries. A matrix that is Hermitian but for rounding counts as such, with the warning `symmetrized`.
    Inputs:
      type: array
      description: How each matrix of the request was read.
      items:
        type: object
        required: [pointer, format, order, entries]
        properties:
          pointer: {type: string, description: "Which it is, such as `/matrix` or `/b`."}
          format:
            type: string
            enum: [json, json_frame, literal, r, latex, printout, table, triplets, edges, matrix_market, octave, npy, npz, mat,
                   xlsx, harwell_boeing, abaqus, calculix, op4, dmig]
          variable: {type: string, description: "Its name in the file, if it has one."}
          order: {type: integer, description: Before it was matched with the others.}
          entries: {type: integer, description: "All of a dense matrix; those stored of a sparse one, in both triangles."}
    Labels:
      type: array
      description: "Of the unknowns: a table's columns or else its rows, a graph's nodes, or node and direction as in `12.3`."
      items: {type: string}
    Warning:
      type: object
      required: [code, message]
      properties:
        code:
          type: string
          enum: [not_converged, equal_moduli, ill_conditioned, inaccurate, singular_pencil, symmetrized, not_certified,
                 labels_skipped, incomplete, tie, mirrored, ambiguous_input, infinite]
        message: {type: string}
    Scalar:
      type: object
      required: [re, im]
      properties:
        re: {type: number}
        im: {type: number}
    Vector:
      type: object
      required: [re]
      properties:
        re: {type: array, items: {type: number}}
        im: {type: array, items: {type: number}}
    Matrix:
      type: object
      required: [re]
      properties:
        re: {type: array, items: {type: array, items: {type: number}}}
        im: {type: array, items: {type: array, items: {type: number}}}
    Estimate:
      type: object
      description: A scalar of a trace. A part is null if it overflowed.
      required: [re, im]
      properties:
        re: {type: [number, "null"]}
        im: {type: [number, "null"]}
    Trace:
      type: object
      description: The computation that gave the answer. Asking for it changes no digit of a named method's result.
      required: [total, truncated, steps]
      properties:
        total: {type: integer}
        truncated: {type: boolean}
        steps: {type: array, items: {$ref: "#/components/schemas/Step"}}
    Step:
      type: object
      required: [phase, iteration]
      properties:
        phase:
          type: string
          enum: [iterate, rotate, sweep, reduce, deflate, bisect, coefficient, roots, restart, window]
          description: A `window` is a search of `qr`'s variant `multishift` for eigenvalues that have converged. After `restart` an answer was found wanting, and the steps are another attempt. The reply has the better answer, or from attempts in several units of λ, the best of each eigenvalue.
        iteration: {type: integer, minimum: 1}
        error: {type: [number, "null"], description: "What the stopping test watches, on every step of an iteration."}
        index: {type: integer, description: "Of the eigenvalue: `iterate`, `deflate`, `bisect`."}
        eigenvalue: {$ref: "#/components/schemas/Estimate"}
        p: {type: integer, description: "A rotation's plane is (p, q): `rotate`, and `reduce` by Givens."}
        q: {type: integer}
        c: {type: number}
        s: {type: number, description: "Jacobi's rotation has s at (p, q), and Givens's has it at (q, p)."}
        angle: {type: number, description: Of a complex sine.}
        rotations: {type: integer, description: In a `sweep` of `jacobi`.}
        shifts: {type: array, items: {$ref: "#/components/schemas/Estimate"}, description: "Of a `sweep` of `qr` or `lr`. A multishift sweep has a step for each pair, all with one `iteration`."}
        active: {type: array, items: {type: integer}, description: "The first and last row of that sweep, or of a `window`."}
        column: {type: integer, description: "`reduce` by Householder or Danilevsky."}
        lower: {type: [number, "null"], description: Of the bracket that `bisect` halves.}
        upper: {type: [number, "null"]}
        midpoint: {type: [number, "null"]}
        count: {type: integer, description: Eigenvalues up to the midpoint.}
        k: {type: integer, description: The `coefficient` of λⁿ⁻ᵏ is `value`.}
        value: {$ref: "#/components/schemas/Estimate"}
        vector:
          $ref: "#/components/schemas/Vector"
          description: With `full`.
        matrix:
          $ref: "#/components/schemas/Matrix"
          description: With `full`, after the step.
    Event:
      description: One line of a stream.
      oneOf:
        - allOf:
            - {type: object, required: [event], properties: {event: {type: string, const: step}}}
            - $ref: "#/components/schemas/Step"
        - type: object
          required: [event, fraction, elapsed]
          properties:
            event: {type: string, const: progress}
            fraction: {type: number, description: "A rough measure of the work done, from 0 to 1."}
            elapsed: {type: number, description: Seconds.}
        - allOf:
            - {type: object, required: [event], properties: {event: {type: string, const: result}}}
            - $ref: "#/components/schemas/Eigensystem"
        - allOf:
            - {type: object, required: [event], properties: {event: {type: string, const: error}}}
            - $ref: "#/components/schemas/Problem"
    RouteEvent:
      description: One line of a stream from another route than `/v1/eigen`. The result is that route's own reply.
      anyOf:
        - $ref: "#/components/schemas/Event"
        - allOf:
            - {type: object, required: [event], properties: {event: {type: string, const: result}}}
            - oneOf:
                - $ref: "#/components/schemas/Batch"
                - $ref: "#/components/schemas/Analysis"
                - $ref: "#/components/schemas/Reduction"
                - $ref: "#/components/schemas/Job"
    Job:
      type: object
      required: [id, status, fraction, attempts, created, expires]
      properties:
        id: {type: string}
        status: {type: string, enum: [queued, running, done, failed, cancelled]}
        fraction: {type: number, description: "A rough measure of the work done, from 0 to 1."}
        attempts: {type: integer, description: How often it has been started.}
        created: {type: string, format: date-time}
        expires: {type: string, format: date-time, description: "When it is removed. Until it has ended, the earliest that this can be."}
        error:
          $ref: "#/components/schemas/Problem"
          description: Why it has failed.
    Batch:
      type: object
      required: [results]
      properties:
        results:
          type: array
          items:
            oneOf:
              - $ref: "#/components/schemas/Eigensystem"
              - type: object
                required: [error]
                properties:
                  error: {$ref: "#/components/schemas/Problem"}
    Analysis:
      type: object
      required: [order, structure, properties, bandwidth, norms, matrix_trace, spectral_radius_bound, gershgorin, warnings]
      properties:
        order: {type: integer}
        structure: {$ref: "#/components/schemas/Structure"}
        properties:
          type: object
          required: [normal, unitary, triangular, hessenberg, definite]
          properties:
            normal: {type: boolean, description: "To working precision, like `unitary`."}
            unitary: {type: boolean}
            triangular: {type: boolean, description: "Upper or lower, like `hessenberg`."}
            hessenberg: {type: boolean}
            definite: {type: [boolean, "null"], description: Hermitian and positive definite. Null where that takes a factorization past the dense limit.}
        bandwidth:
          type: object
          required: [lower, upper]
          properties:
            lower: {type: integer}
            upper: {type: integer}
        norms:
          type: object
          required: [one, infinity, frobenius, max]
          properties:
            one: {type: number}
            infinity: {type: number}
            frobenius: {type: number}
            max: {type: number}
        matrix_trace: {$ref: "#/components/schemas/Scalar"}
        spectral_radius_bound: {type: number}
        gershgorin:
          type: object
          required: [rows, columns]
          properties:
            rows: {$ref: "#/components/schemas/Discs"}
            columns: {$ref: "#/components/schemas/Discs"}
        sturm:
          type: array
          items:
            type: object
            required: [point, count]
            properties:
              point: {type: number}
              count: {type: integer, description: Finite eigenvalues below the point.}
              sequence:
                type: array
                description: The leading minors of T − point·I, for the tridiagonal form T and orders up to 32, unless they overflow. A pencil has none.
                items: {type: number}
        matrix:
          $ref: "#/components/schemas/Matrix"
          description: A as it was read, for orders up to 32.
        input: {$ref: "#/components/schemas/Inputs"}
        labels: {$ref: "#/components/schemas/Labels"}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}}
    Disc:
      type: object
      required: [center, radius]
      properties:
        center: {$ref: "#/components/schemas/Scalar"}
        radius: {type: number}
    Discs:
      type: object
      required: [discs, clusters]
      properties:
        discs:
          type: array
          items: {$ref: "#/components/schemas/Disc"}
        clusters:
          type: array
          description: Connected sets of discs. Each holds exactly `count` eigenvalues.
          items:
            type: object
            required: [discs, count]
            properties:
              discs: {type: array, items: {type: integer}}
              count: {type: integer}
    Reduction:
      type: object
      required: [form, order, structure, converged, residual, matrix, transform, warnings]
      properties:
        form: {type: string}
        order: {type: integer}
        structure: {$ref: "#/components/schemas/Structure"}
        converged: {type: boolean}
        residual: {type: number, description: ‖AZ − ZR‖_F / (‖A‖_F ‖Z‖_F).}
        matrix: {$ref: "#/components/schemas/Matrix"}
        transform: {$ref: "#/components/schemas/Matrix"}
        exact: {$ref: "#/components/schemas/Exact"}
        input: {$ref: "#/components/schemas/Inputs"}
        labels: {$ref: "#/components/schemas/Labels"}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}}
        trace: {$ref: "#/components/schemas/Trace"}
    Info:
      type: object
      required: [version, methods, limits, blas, simd, jobs, engines]
      properties:
        version: {type: string}
        methods: {type: array, items: {$ref: "#/components/schemas/Method"}}
        limits:
          type: object
          description: "`max_body`, `max_order`, `max_sparse_order`, `max_memory`, `timeout`, `workers`, `queue`, `max_nesting`, `max_trace_steps`, `max_full_trace_order`, `max_closed_order`, `max_digits`, `max_exact_order`, `max_exact_bits`, `max_certify_order`, `max_polynomial_terms`."
          additionalProperties: {type: number}
        blas:
          type: object
          required: [library, kernels, threads]
          properties:
            library: {type: string}
            kernels: {type: string}
            threads: {type: integer}
        simd: {type: string, enum: [portable, avx2, avx512]}
        jobs:
          type: [object, "null"]
          description: Null if they are off.
          required: [store, timeout, retention, max_size]
          properties:
            store: {type: string, enum: [sqlite, postgresql]}
            timeout: {type: number}
            retention: {type: number}
            max_size: {type: integer}
        engines: {type: array, items: {type: string, enum: [builtin, slepc]}}
    Method:
      type: object
      required: [name, aliases, summary, accepts, variants, options]
      properties:
        name: {type: string}
        aliases: {type: array, items: {type: string}}
        summary: {type: string}
        accepts: {type: string, enum: [any, hermitian]}
        variants:
          type: array
          items:
            type: object
            required: [name, algorithm, accepts]
            properties:
              name: {type: string}
              algorithm: {type: string}
              accepts: {type: string, enum: [any, hermitian]}
        options:
          type: array
          description: Those of `reduction`, `deflation`, `interval`, `indices`, `within`, `frequencies`, `start`, `tolerance`, `max_iterations`, `exact` and `digits` that it honours.
          items: {type: string}
    Problem:
      type: object
      description: RFC 9457.
      required: [type, title, status, code, detail]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        code:
          type: string
          enum: [malformed_body, bad_framing, bad_host, unauthorized, not_found, no_such_job, method_not_allowed,
                 not_acceptable, job_unfinished, job_cancelled, body_too_large, order_too_large, too_large_for_exact,
                 trace_too_large, memory_limit, unsupported_media_type, invalid_matrix, not_finite, ambiguous_number,
                 unknown_field, invalid_option, unsupported_by_method, out_of_range, idempotency_key_reused, queue_full,
                 memory_busy, jobs_full, client_gone, solver_failed, jobs_off, jobs_unavailable, draining,
                 deadline_exceeded, cannot_finish]
        detail: {type: string, description: "The cause and the remedy; for a limit, its value and its flag."}
        pointer: {type: string, description: "A JSON pointer to the field or entry, such as `/matrix/2/1`."}
        line: {type: integer, description: "In text, from 1."}
        column: {type: integer, description: "In characters, from 1."}
