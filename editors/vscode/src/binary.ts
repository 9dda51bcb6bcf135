import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";

/** The configured binary, else the bundled one, else the one on `PATH`. */
export function findBinary(extensionPath: string): string {
  // In an untrusted workspace VS Code leaves out the workspace's value: see `restrictedConfigurations`.
  const configured = vscode.workspace.getConfiguration("unerase").get("server.path", "").trim();
  if (configured !== "") {
    return expand(configured);
  }
  const name = process.platform === "win32" ? "unerase.exe" : "unerase";
  const bundled = path.join(extensionPath, "bundled", name);
  return existsSync(bundled) ? bundled : name;
}

function expand(configured: string): string {
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
  const expanded = configured.replace(/^~(?=[\\/])/, homedir);
  if (folder === undefined || path.basename(expanded) === expanded) {
    return expanded;
  }
  return path.resolve(folder, expanded.replace(/^\$\{workspaceFolder\}/, "."));
}

/** Runs the binary once, so that a wrong path gets one clear message in place of a series of crashes. */
export async function versionOf(binary: string): Promise<string> {
  const { stdout } = await promisify(execFile)(binary, ["--version"], { timeout: 30_000, cwd: homedir() }).catch(
    (error: unknown) => {
      const { code, message } = error as NodeJS.ErrnoException;
      throw new Error(code === "ENOENT" ? "it does not exist" : code === "EACCES" ? "it is not executable" : message);
    },
  );
  if (!stdout.startsWith("unerase ")) {
    throw new Error("it is another program than unerase");
  }
  return stdout.trim();
}
