// The manifests against the schemas of the Kubernetes API, and against each other.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "yaml";
import { ROOT } from "./support.js";

const folder = join(ROOT, "docker/kubernetes");
const manifests = readdirSync(folder).map((name) => parse(readFileSync(join(folder, name), "utf8")));
const ofKind = (kind) => manifests.find((manifest) => manifest.kind === kind);

for (const manifest of manifests)
  test(`the ${manifest.kind} fits its schema`, async () => {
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
