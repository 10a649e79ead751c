// Reading the contract.
/** @import { Contract, Schema } from "./types.js" */

/** @param {string} reference */
export function nameOf(reference) {
  return reference.slice(reference.lastIndexOf("/") + 1);
}

/**
 * The properties of a schema and of all its parts.
 * @param {Contract} contract
 * @param {Schema} schema
 * @returns {(Schema & {name: string, needed: boolean})[]}
 */
export function membersOf(contract, schema) {
  if (schema.$ref) return membersOf(contract, contract.components.schemas[nameOf(schema.$ref)]);
  const own = Object.entries(schema.properties ?? {}).map(([name, member]) => ({
    ...member,
    name,
    needed: schema.required?.includes(name) ?? false,
  }));
  return [...own, ...(schema.allOf ?? []).flatMap((each) => membersOf(contract, each))];
}
