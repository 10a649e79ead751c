// The API reference, made from the contract that the server carries.
/** @import { Body, Contract, Example, Operation, Schema } from "./types.js" */
import { Client } from "./client.js";
import { html, part, row, table, withCode } from "./dom.js";
import { membersOf, nameOf } from "./schema.js";
import { curlCommand } from "./share.js";

const client = new Client(new URL(".", location.href));

/** @param {string} [text] */
function paragraphs(text = "") {
  return text.split("\n\n").flatMap((piece) => (piece.trim() ? [html("p", {}, ...withCode(piece))] : []));
}

/** @param {string} text */
function listing(text) {
  return html("pre", { tabindex: 0 }, text);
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
  return html(
    "section",
    { id: name, class: "card" },
    html("h3", {}, name),
    ...paragraphs(schema.description),
    rows.length ? table(name, ["Field", "Type", "Meaning"], rows) : html("p", {}, ...typeOf(schema)),
    ...included.map((other) => html("p", {}, "And all of ", ...typeOf(other), ".")),
  );
}

/**
 * @param {string} status
 * @param {Body} body
 */
function bodyRows(status, { content = {}, description }) {
  return Object.entries(content).map(([mediaType, { schema }], k) =>
    row(
      k ? "" : status,
      html("span", {}, html("code", {}, mediaType), " ", ...(schema.$ref ? typeOf(schema) : [])),
      html("span", {}, ...withCode(schema.description ?? (k ? "" : description))),
    ),
  );
}

/**
 * @param {Contract} contract
 * @param {string} verb
 * @param {string} path
 * @param {Operation} operation
 */
function showOperation(contract, verb, path, { operationId, summary, description, requestBody, responses }) {
  const json = requestBody?.content?.["application/json"];
  /** @type {Example[]} */
  const examples = json?.example ? [{ summary: "Example", value: json.example }] : Object.values(json?.examples ?? {});
  const relevant = Object.entries(responses).filter(([status]) => requestBody || status !== "4XX");
  const shown = responses[200].content?.["application/json"]?.example;
  const replies = relevant.flatMap(([status, body]) =>
    bodyRows(status, body.$ref ? contract.components.responses[nameOf(body.$ref)] : body),
  );
  return html(
    "section",
    { id: operationId, class: "card" },
    html("h3", {}, html("span", { class: "badge good" }, verb.toUpperCase()), " ", html("code", {}, path)),
    html("p", {}, html("b", {}, summary)),
    ...paragraphs(description),
    table(`${path} bodies`, ["Part", "Body", "Meaning"], [...bodyRows("Request", requestBody ?? {}), ...replies]),
    ...examples.flatMap((example) => [
      html("h4", {}, example.summary),
      listing(curlCommand(new URL(`.${path}`, client.base), example.value)),
    ]),
    ...(shown ? [html("h4", {}, "A reply"), listing(JSON.stringify(shown, null, 2))] : []),
  );
}

const contract = await client.contract();
const operations = Object.entries(contract.paths).flatMap(([path, verbs]) =>
  Object.entries(verbs).map(([verb, operation]) => ({ verb, path, operation })),
);
const names = Object.keys(contract.components.schemas);
/** @type {(id: string, text: string) => HTMLElement} */
const entry = (id, text) => html("li", {}, html("a", { href: `#${id}` }, text));

part("version").textContent = contract.info.version;
part("introduction").append(...paragraphs(contract.info.description));
part("routes").append(...operations.map(({ verb, path, operation }) => showOperation(contract, verb, path, operation)));
part("types").append(...names.map((name) => showSchema(contract, name)));
part("route-list").append(...operations.map(({ path, operation }) => entry(operation.operationId, path)));
part("type-list").append(...names.map((name) => entry(name, name)));
document.getElementById(location.hash.slice(1))?.scrollIntoView();
