// The manifests against the schemas of the Kubernetes API, and against each other.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parseAllDocuments } from "yaml";
import { ROOT } from "./support.js";

const folder = join(ROOT, "docker/kubernetes");
const manifests = readdirSync(folder).flatMap((name) =>
  parseAllDocuments(readFileSync(join(folder, name), "utf8")).map((document) => document.toJS()),
);
const ofKind = (kind, name = "eigenserve") =>
  manifests.find((manifest) => manifest.kind === kind && manifest.metadata.name === name);

for (const manifest of manifests)
  test(`the ${manifest.kind} ${manifest.metadata.name} fits its schema`, async () => {
    const { [manifest.kind]: Model } = await import(`kubernetes-models/${manifest.apiVersion}`);
    new Model(manifest).validate();
    assert.throws(() => new Model({ ...manifest, spec: "wrong" }).validate());
  });

test("they all point at the Deployment's pods", () => {
  const { metadata, spec } = ofKind("Deployment");
  const { labels } = spec.template.metadata;
  assert.deepEqual(spec.selector.matchLabels, labels);
  assert.deepEqual(ofKind("Service").spec.selector, labels);
  assert.deepEqual(ofKind("PodDisruptionBudget").spec.selector.matchLabels, labels);
  assert.equal(ofKind("HorizontalPodAutoscaler").spec.scaleTargetRef.name, metadata.name);
});

test("the replicas have the database's address and its secret", () => {
  const [ours, theirs] = [ofKind("Deployment"), ofKind("StatefulSet", "eigenserve-database")].map(({ spec }) =>
    Object.fromEntries(spec.template.spec.containers[0].env.map((e) => [e.name, e.value ?? e.valueFrom])),
  );
  const url = new URL(ours.EIGENSERVE_JOBS);
  assert.deepEqual(ofKind("Service", url.hostname).spec.selector, { app: "eigenserve-database" });
  assert.equal(url.username, theirs.POSTGRES_USER);
  assert.deepEqual(ours.PGPASSWORD, theirs.POSTGRES_PASSWORD);
});
