// The API reference, made from the contract that the server carries.
/** @import { Body, Contract, Operation, Parameter, Schema } from "./types.js" */
import { Client } from "./client.js";
import { html, part, row, table, withCode } from "./dom.js";
import { membersOf, nameOf } from "./schema.js";
import { enableSearch } from "./search.js";
import { trialOf } from "./trial.js";

const client = new Client(new URL(".", location.href));

/** @param {string} [text] */
function paragraphs(text = "") {
  return text.split("\n\n").flatMap((piece) => (piece.trim() ? [html("p", {}, ...withCode(piece))] : []));
}

/**
 * A card that opens by a click, a link or a search.
 * @param {string} id
 * @param {(Node | string)[]} title
 * @param {string} remark
 * @param {(Node | false)[]} contents
 */
function card(id, title, remark, contents) {
  const summary = html("summary", {}, html("h3", {}, ...title), " ", html("small", {}, remark));
  return html("details", { id, class: "card" }, summary, html("div", { class: "contents" }, ...contents));
}

/**
 * A type in a few words, with links to the named ones.
 * @param {Schema} schema
 * @returns {(Node | string)[]}
 */
function typeOf(schema) {
  /** @type {(lists: (Node | string)[][], word: string) => (Node | string)[]} */
  const joined = (lists, word) => lists.flatMap((list, k) => (k ? [word, ...list] : list));
  const { $ref, items, allOf, properties, additionalProperties: each } = schema;
  const [values, choices] = [schema.const ? [schema.const] : schema.enum, schema.anyOf ?? schema.oneOf];
  if ($ref) return [html("a", { href: `#${nameOf($ref)}` }, nameOf($ref))];
  if (values)
    return joined(
      values.map((value) => [html("code", {}, value)]),
      ", ",
    );
  if (choices ?? allOf) return joined((choices ?? allOf ?? []).map(typeOf), choices ? "; or " : " with ");
  if (items) return ["list of ", ...typeOf(items)];
  if (typeof each === "object") return ["object of ", ...typeOf(each)];
  if (!properties) return [[schema.type ?? "any"].flat().join(" or ")];
  const members = Object.entries(properties).map(([name, member]) => [html("code", {}, name), ": ", ...typeOf(member)]);
  return ["{", ...joined(members, ", "), "}"];
}

/**
 * @param {Contract} contract
 * @param {string} name
 */
function showSchema(contract, name) {
  const schema = contract.components.schemas[name];
  const own = { ...schema, allOf: schema.allOf?.filter(({ $ref }) => !$ref) };
  const included = schema.allOf?.filter(({ $ref }) => $ref) ?? [];
  const rows = membersOf(contract, own).map((member) =>
    row(
      html("span", {}, html("code", {}, member.name), member.needed && html("small", {}, "required")),
      html("span", {}, ...typeOf(member)),
      html("span", {}, ...withCode(member.description)),
    ),
  );
  const fields = membersOf(contract, own).map((member) => member.name);
  return card(name, [name], fields.join(", "), [
    ...paragraphs(schema.description),
    rows.length ? table(name, ["Field", "Type", "Meaning"], rows) : html("p", {}, ...typeOf(schema)),
    ...included.map((other) => html("p", {}, "And all of ", ...typeOf(other), ".")),
  ]);
}

/**
 * @param {string} status
 * @param {Body} body
 */
function bodyRows(status, { content = {}, description }) {
  if (Object.keys(content).length === 0) return description ? [row(status, "", description)] : [];
  return Object.entries(content).map(([mediaType, { schema }], k) =>
    row(
      k ? "" : status,
      html("span", {}, html("code", {}, mediaType), " ", ...(schema.$ref ? typeOf(schema) : [])),
      html("span", {}, ...withCode(schema.description ?? (k ? "" : description))),
    ),
  );
}

/** @param {Parameter} parameter */
function parameterRow({ name, in: place, description, schema }) {
  const what = place === "query" ? typeOf(schema) : [html("code", {}, name)];
  return row(
    place === "query" ? "Query" : "Header",
    html("span", {}, ...what),
    html("span", {}, ...withCode(description)),
  );
}

/**
 * @param {Contract} contract
 * @param {string} verb
 * @param {string} path
 * @param {Operation} operation
 */
function showOperation(contract, verb, path, operation) {
  const { operationId, summary, description, parameters = [], requestBody, responses } = operation;
  const rows = [
    ...parameters.map(({ $ref = "" }) => parameterRow(contract.components.parameters[nameOf($ref)])),
    ...bodyRows("Request", requestBody ?? {}),
    ...Object.entries(responses).flatMap(([status, body]) =>
      bodyRows(status, body.$ref ? contract.components.responses[nameOf(body.$ref)] : body),
    ),
  ];
  return card(operationId, [html("span", { class: "badge good" }, verb), " ", html("code", {}, path)], summary, [
    ...paragraphs(description),
    trialOf(client, verb, path, operation),
    table(`${verb} ${path} bodies`, ["Part", "Type", "Meaning"], rows),
  ]);
}

/** @param {string} hash */
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  if (target?.hidden) clearSearch();
  target?.setAttribute("open", "");
  target?.scrollIntoView();
}

const contract = await client.contract();
const operations = Object.entries(contract.paths).flatMap(([path, verbs]) =>
  Object.entries(verbs)
    .filter(([verb]) => verb !== "parameters")
    .map(([verb, operation]) => ({ verb: verb.toUpperCase(), path, operation })),
);
const names = Object.keys(contract.components.schemas);
/** @type {(id: string, text: string) => HTMLElement} */
const entry = (id, text) => html("li", {}, html("a", { href: `#${id}` }, text));

part("version").textContent = contract.info.version;
part("introduction").append(...paragraphs(contract.info.description));
part("routes").append(...operations.map(({ verb, path, operation }) => showOperation(contract, verb, path, operation)));
part("types").append(...names.map((name) => showSchema(contract, name)));
part("route-list").append(
  ...operations.map(({ verb, path, operation }) =>
    entry(operation.operationId, verb === "DELETE" ? `${verb} ${path}` : path),
  ),
);
part("type-list").append(...names.map((name) => entry(name, name)));
part("solve").setAttribute("open", "");
const clearSearch = enableSearch();
addEventListener("hashchange", () => reveal(location.hash));
addEventListener("click", ({ target }) => {
  if (target instanceof HTMLAnchorElement && target.href === location.href) reveal(location.hash);
});
reveal(location.hash);
