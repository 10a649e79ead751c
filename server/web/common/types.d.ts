// Names for the JSDoc annotations. The contract's types are generated from openapi.yaml by `make lint`.
import type { components } from "eigenserve-contract";

type Schemas = components["schemas"];
export type Analysis = Schemas["Analysis"];
export type Eigensystem = Schemas["Eigensystem"];
export type Eigenvalue = Schemas["Eigenvalue"];
export type Eigenspace = Schemas["Eigenspace"];
export type Estimate = Schemas["Estimate"];
export type Exact = Schemas["Exact"];
export type Info = Schemas["Info"];
export type Job = Schemas["Job"];
export type Matrix = Schemas["Matrix"];
export type Polynomial = Schemas["Polynomial"];
export type Problem = Schemas["Problem"];
export type Reduction = Schemas["Reduction"];
export type Step = Schemas["Step"];
export type StreamEvent = Schemas["Event"];
export type Trace = Schemas["Trace"];
export type Vector = Schemas["Vector"];
export type Warning = Schemas["Warning"];

/** A matrix as the user gave it: the cells of a grid, text in any format, or a file. */
export type Source = string[][] | string | File;
export type Kind = "standard" | "pencil" | "polynomial" | "nonlinear";
/** The fields of a request. A file among them makes it a multipart form. */
export type Fields = Record<string, unknown>;

/** All that the form holds, and so what an example or a link is made of. */
export interface Setup {
  kind: Kind;
  matrices: Source[];
  /** One for each matrix of a nonlinear problem. */
  functions?: string[];
  options: Record<string, string>;
  /** Each is "method" or "method/variant". */
  compare?: string[];
}

/** What dropped files say of a structure beside its matrices. */
export interface Model {
  mesh?: import("./mesh.js").Mesh;
  /** Of the unknowns, for matrices that have none. */
  labels?: string[];
}

/** What the panels show. The task decides which of `result`, `reduced` and `counts` there is. */
export interface Answer {
  setup: Setup;
  /** The request, as the user would repeat it. */
  path: string;
  fields: Fields;
  result?: Eigensystem;
  reduced?: Reduction;
  counts?: Analysis;
  model?: Model;
  /** Of a single matrix, whatever the task. */
  analysis?: Analysis;
  /** With the request that gave it. */
  exact?: { answer: Exact; path: string; fields: Fields };
}

/** As much of OpenAPI and JSON Schema as the pages read. */
export interface Schema {
  $ref?: string;
  type?: string | string[];
  description?: string;
  enum?: string[];
  const?: string;
  items?: Schema;
  required?: string[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
}
export interface Body {
  $ref?: string;
  description?: string;
  content?: Record<string, { schema: Schema; example?: Fields; examples?: Record<string, Example> }>;
}
export interface Example {
  summary: string;
  value: Fields;
}
export interface Parameter {
  $ref?: string;
  name: string;
  in: string;
  description?: string;
  schema: Schema;
}
export interface Operation {
  operationId: string;
  summary: string;
  description?: string;
  parameters?: Parameter[];
  requestBody?: Body;
  responses: Record<string, Body>;
}
export interface Contract {
  info: { version: string; description: string };
  paths: Record<string, Record<string, Operation>>;
  components: {
    schemas: Record<string, Schema>;
    responses: Record<string, Body>;
    parameters: Record<string, Parameter>;
  };
}
