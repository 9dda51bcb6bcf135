import * as vscode from "vscode";

/** Applies the safe fixes of the active file, as `editor.codeActionsOnSave` would. */
export async function fixAll(): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (document === undefined) {
    return;
  }
  const version = document.version;
  const actionsToResolve = 1;
  const [action] = await vscode.commands.executeCommand<vscode.CodeAction[]>(
    "vscode.executeCodeActionProvider",
    document.uri,
    new vscode.Range(0, 0, document.lineCount, 0),
    "source.fixAll.unerase",
    actionsToResolve,
  );
  if (action?.edit === undefined) {
    void vscode.window.showInformationMessage("Unerase has no safe fix for this file.");
  } else if (document.version !== version || !(await vscode.workspace.applyEdit(action.edit))) {
    void vscode.window.showWarningMessage("The file changed before Unerase could fix it. Try again.");
  }
}
