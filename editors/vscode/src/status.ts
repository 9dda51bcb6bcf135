import * as vscode from "vscode";

/** The item in the status bar. */
export class Status implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);

  constructor() {
    this.item.name = "Unerase";
    this.item.command = "unerase.showLog";
    this.item.show();
  }

  starting(): void {
    this.set("loading~spin", "The server is starting.");
  }

  running(version: string): void {
    this.set("check", `${version} is running.`);
  }

  stopped(reason: string): void {
    this.set("error", reason, new vscode.ThemeColor("statusBarItem.errorBackground"));
  }

  dispose(): void {
    this.item.dispose();
  }

  private set(icon: string, text: string, background?: vscode.ThemeColor): void {
    const tooltip = new vscode.MarkdownString().appendText(text);
    tooltip.appendMarkdown("\n\n[Restart](command:unerase.restart) · [Show log](command:unerase.showLog)");
    tooltip.isTrusted = { enabledCommands: ["unerase.restart", "unerase.showLog"] };
    this.item.text = `$(${icon}) Unerase`;
    this.item.tooltip = tooltip;
    this.item.backgroundColor = background;
  }
}
