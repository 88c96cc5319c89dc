// The scripts' pure arithmetic. test_arithmetic.py runs this, and names a file of Python's values in KNOWN.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

const known = JSON.parse(readFileSync(process.env.KNOWN, "utf8"));
globalThis.torusflowConstants = known.constants;
// A module on the way measures text, which no test here needs.
globalThis.document = { createElement: () => ({ getContext: () => ({}) }) };
const { format, wrap } = await import("../../assets/js/core/format.js");
const { Run } = await import("../../assets/js/dynamics/run.js");

function near(found, wanted, tolerance) {
  const [ours, theirs] = [found, wanted].map((values) => (typeof values === "number" ? [values] : [...values]));
  assert.equal(ours.length, theirs.length);
  ours.forEach((value, i) => assert.ok(Math.abs(value - theirs[i]) <= tolerance, `${value} is not ${theirs[i]}`));
}

test("a capacity is rounded down, so that typing it works", () => {
  assert.deepEqual([4.113328, 0.99999, 2].map(format.below), ["4.113", "0.9999", "2"]);
});

test("typed numbers are read, and doubtful ones refused", () => {
  assert.deepEqual(
    ["−0,5", "1/4", "2e3"].map((text) => format.parse(text, "It")),
    [-0.5, 0.25, 2000],
  );
  for (const text of ["1,250", "1+1", ""]) assert.throws(() => format.parse(text, "It"));
});

test("an angle is wrapped into one turn", () => {
  near([7, -4, Math.PI].map(wrap), [7 - 2 * Math.PI, 2 * Math.PI - 4, -Math.PI], 1e-12);
});

test("a run's frames have the library's angles, flows, energy and winding", () => {
  for (const wanted of known.runs) {
    const run = new Run(wanted.reply, wanted.network, wanted.events);
    wanted.times.forEach((time, i) => {
      const { angles, flows, winding, open } = run.state(time, wanted.theta[i]);
      near(winding, wanted.winding[i], 0);
      near(angles, wanted.angles[i], 1e-9);
      near(flows, wanted.flows[i], 1e-9);
      const closed = [...angles.keys()].filter((edge) => !open.has(edge));
      const energy = closed.reduce((sum, edge) => sum + run.energyOf(edge, angles[edge]), 0);
      if (wanted.energy) near(energy, wanted.energy[i], 1e-9);
      near(run.timeAt(run.place(time)), time, 1e-6);
      // The page gets fewer frames than the run has, and interpolates.
      near(run.thetaAt(time), wanted.theta[i], Math.PI / 60);
    });
  }
});
