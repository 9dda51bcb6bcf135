import * as vscode from "vscode";
import type { Server } from "./server";

/** The rules' pages, which come from the running server and so describe its version. */
export class RulePages implements vscode.TextDocumentContentProvider {
  static readonly scheme = "unerase-rule";

  constructor(private readonly server: Server) {}

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    const rules = await this.server.rules();
    return rules.find((rule) => uri.path === `/${rule.name}.md`)?.documentation ?? "There is no such rule.";
  }

  async explain(rule?: string): Promise<void> {
    const name = rule ?? (await this.pick());
    if (name !== undefined) {
      const page = vscode.Uri.from({ scheme: RulePages.scheme, path: `/${name}.md` });
      await vscode.commands.executeCommand("markdown.showPreviewToSide", page);
    }
  }

  /** Lists the rules, with those of the findings under the cursor first. */
  private async pick(): Promise<string | undefined> {
    const here = rulesAtCursor();
    const items = (await this.server.rules())
      .sort((a, b) => Number(here.has(b.name)) - Number(here.has(a.name)))
      .map((rule) => ({ label: rule.name, description: rule.level, detail: rule.summary }));
    return (await vscode.window.showQuickPick(items, { placeHolder: "Rule to explain", matchOnDetail: true }))?.label;
  }
}

function rulesAtCursor(): Set<unknown> {
  const editor = vscode.window.activeTextEditor;
  if (editor === undefined) {
    return new Set();
  }
  const findings = vscode.languages
    .getDiagnostics(editor.document.uri)
    .filter((diagnostic) => diagnostic.source === "unerase" && diagnostic.range.contains(editor.selection.active));
  return new Set(findings.map((diagnostic) => diagnostic.code));
}
