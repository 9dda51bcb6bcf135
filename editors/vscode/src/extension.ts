import * as vscode from "vscode";
import { RulePages } from "./explain";
import { fixAll } from "./fixAll";
import { Server } from "./server";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("Unerase", { log: true });
  const current = new Server(context.extensionPath, log);
  const pages = new RulePages(current);
  server = current;

  context.subscriptions.push(
    log,
    current,
    vscode.workspace.registerTextDocumentContentProvider(RulePages.scheme, pages),
    vscode.commands.registerCommand("unerase.restart", () => current.restart()),
    vscode.commands.registerCommand("unerase.fixAll", fixAll),
    vscode.commands.registerCommand("unerase.explain", (rule?: string) => pages.explain(rule)),
    vscode.commands.registerCommand("unerase.showLog", () => {
      log.show();
    }),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("unerase.server.path")) {
        await current.restart();
      } else if (change.affectsConfiguration("unerase")) {
        await current.settingsChanged();
      }
    }),
  );
  await current.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
