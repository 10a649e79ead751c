// A front-end that knows the server only through types generated from openapi.yaml.
import createClient from "openapi-fetch";
import type { paths } from "../generated/contract.js";

type Json = "application/json" | "application/problem+json";

export async function run(baseUrl: string, key: string) {
  const client = createClient<paths, Json>({
    baseUrl,
    headers: { Authorization: `Bearer ${key}` },
    querySerializer: { object: { style: "form", explode: true } },
  });
  const matrix = [
    [4, 1, 4],
    [1, 10, 1],
    [4, 1, 10],
  ];

  const solved = await client.POST("/v1/eigen", { body: { matrix, method: "inverse", shift: 9 } });
  const byQuery = await client.POST("/v1/eigen", { params: { query: { options: { count: 2 } } }, body: { matrix } });
  const refused = await client.POST("/v1/eigen", { body: { matrix: [[1, 2], [3]] } });
  const batch = await client.POST("/v1/eigen/batch", { body: { matrices: [matrix, "[1 2; 2 1]"] } });
  const analysis = await client.POST("/v1/analyze", { body: { matrix, points: [5] } });
  const reduced = await client.POST("/v1/reduce", { body: { matrix, form: "tridiagonal" } });
  // @ts-expect-error: the types know the methods
  const unknown = await client.POST("/v1/eigen", { body: { matrix, method: "guess" } });

  return {
    value: solved.data?.eigenvalues[0].re,
    vector: solved.data?.eigenvectors?.[0].re,
    timing: solved.response.headers.get("Server-Timing"),
    counted: byQuery.data?.eigenvalues.length,
    pointers: [refused.error?.pointer, unknown.error?.pointer],
    orders: batch.data?.results.map((result) => ("error" in result ? 0 : result.order)),
    below: analysis.data?.sturm?.[0].count,
    corner: reduced.data?.matrix.re[2][0],
  };
}
