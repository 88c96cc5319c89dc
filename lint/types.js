// Runs tsc on a copy of the scripts in which each unchecked one is replaced by the names that it exports.
// Otherwise tsc would follow an import into an unchecked script, and hold its callers to types guessed from it.

import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

import { parse } from "espree";

import { root, unchecked } from "./scripts.js";

/** @param {any} node A declaration or a pattern. @returns {string[]} The names that it binds. */
function boundNames(node) {
  if (!node) return [];
  if (node.type === "Identifier") return [node.name];
  const parts = node.declarations ?? node.properties ?? node.elements;
  return parts ? parts.flatMap(boundNames) : boundNames(node.id ?? node.value ?? node.left ?? node.argument);
}

/** @param {string} source @returns {string} A declaration file that gives each export the type `any`. */
function untypedExports(source) {
  const lines = parse(source, { ecmaVersion: "latest", sourceType: "module", range: true }).body.flatMap((node) => {
    if (!node.type.startsWith("Export")) return [];
    if (node.source) return [source.slice(...node.range)];
    if (node.type === "ExportDefaultDeclaration") return ["declare const _default: any; export default _default;"];
    const names = [...boundNames(node.declaration), ...node.specifiers.map(({ exported }) => exported.name)];
    return names.map((name) => `export const ${name}: any; export type ${name} = any;`);
  });
  return [...lines, "export {};"].join("\n");
}

/** @returns {string} The types of the channels' replies, as the handlers declare them. */
function replyTypes() {
  const own = [".venv/bin/python", ".venv/Scripts/python.exe"].map((path) => join(root, path)).find(existsSync);
  const python = process.env.PYTHON ?? own ?? "python";
  return execFileSync(python, ["-m", "torusflow.web.declarations"], { cwd: root, encoding: "utf8" });
}

/**
 * @param {string[]} paths The scripts to check.
 * @param {string[]} scripts All that they may import.
 * @returns {boolean} Whether they pass. What fails is printed.
 */
export function checkTypes(paths, scripts) {
  const folder = mkdtempSync(join(tmpdir(), "torusflow-types-"));
  const write = (path, text) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  };
  const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
  const { compilerOptions } = JSON.parse(readFileSync(join(root, "tsconfig.json"), "utf8"));
  const passes = (own, lib) => {
    if (!own.length) return true;
    const files = [...own, ...scripts.filter((path) => path.endsWith(".d.ts"))];
    write("tsconfig.json", JSON.stringify({ compilerOptions: { ...compilerOptions, lib }, files }));
    return spawnSync(process.execPath, [tsc, "--checkJs"], { cwd: folder, stdio: "inherit" }).status === 0;
  };
  try {
    write("assets/js/replies.d.ts", replyTypes());
    for (const path of scripts) {
      const source = readFileSync(join(root, path), "utf8");
      if (unchecked.includes(path)) write(path.replace(/\.js$/, ".d.ts"), untypedExports(source));
      else write(path, source);
    }
    // A worker's globals contradict a page's, so the two are checked apart.
    const workers = paths.filter((path) => path.endsWith("worker.js"));
    const pages = paths.filter((path) => !workers.includes(path));
    const workerLib = compilerOptions.lib.map((name) => (name === "dom" ? "webworker" : name));
    return [passes(pages, compilerOptions.lib), passes(workers, workerLib)].every(Boolean);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
