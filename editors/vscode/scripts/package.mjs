// Makes unerase.vsix for this platform, with the server inside. UNERASE_BINARY names a binary that is already built.
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import * as path from "node:path";
import process from "node:process";

const extension = path.dirname(import.meta.dirname);
const repository = path.resolve(extension, "../..");

function buildServer() {
  const command = ["build", "--release", "--locked", "--bin", "unerase", "--message-format=json-render-diagnostics"];
  const options = { cwd: repository, encoding: "utf8", maxBuffer: Infinity, stdio: ["ignore", "pipe", "inherit"] };
  const messages = execFileSync("cargo", command, options).trim().split("\n");
  return messages.map((line) => JSON.parse(line)).findLast((message) => message.executable).executable;
}

function bundle(server) {
  const bundled = path.join(extension, "bundled");
  const binary = path.join(bundled, process.platform === "win32" ? "unerase.exe" : "unerase");
  rmSync(bundled, { recursive: true, force: true });
  mkdirSync(bundled);
  copyFileSync(server, binary);
  chmodSync(binary, 0o755);
  copyFileSync(path.join(repository, "project/unerase.schema.json"), path.join(bundled, "unerase.schema.json"));

  const licences = ["LICENSE-MIT", "LICENSE-APACHE"].map((name) => readFileSync(path.join(repository, name), "utf8"));
  writeFileSync(
    path.join(extension, "LICENSE"),
    ["Use Unerase under either of these licences.", ...licences].join("\n\n"),
  );
}

bundle(process.env.UNERASE_BINARY ?? buildServer());
await build({
  absWorkingDir: extension,
  entryPoints: ["src/extension.ts"],
  outfile: "dist/extension.js",
  bundle: true,
  minify: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
});
await createVSIX({
  cwd: extension,
  packagePath: path.join(extension, "unerase.vsix"),
  target: `${process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
});
