import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { type Editor, eventually, type Step, visit } from "./editor.mts";

const TESTED = `pub fn describe(value: &dyn std::any::Any) -> String {
    if value.is::<i32>() {
        value.downcast_ref::<i32>().unwrap().to_string()
    } else {
        String::new()
    }
}
`;

function prepare(editor: Editor): void {
  editor.write("server.sh", `#!/bin/sh\ntouch '${path.join(editor.home, "ran")}'\n`, 0o755);
  editor.write(
    ".vscode/settings.json",
    JSON.stringify({ "unerase.server.path": path.join(editor.project, "server.sh") }),
  );
  editor.write("unerase.toml", "[rules]\n\n");
  editor.write("src/lib.rs", TESTED);
}

const steps: Record<string, Step> = {
  "an untrusted workspace is checked by the bundled server, not by its own": async (editor) => {
    await editor.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).waitFor();
    await editor.run("Problems: Focus on Problems View");
    await editor.problem("key-type-mismatch").waitFor();
    assert.equal(existsSync(path.join(editor.home, "ran")), false);
  },

  "a rule's level follows the settings": async (editor) => {
    await editor.configure({ "unerase.rules": { "key-type-mismatch": "allow" } });
    await editor.problem("key-type-mismatch").waitFor({ state: "detached" });
  },

  "a command applies the safe fixes": async (editor) => {
    await editor.goTo("src/lib.rs", "describe");
    await editor.run("Unerase: Apply All Safe Fixes in This File");
    await editor.saveUntil(() => {
      assert.match(editor.read("src/lib.rs"), /if let Some\(\w+\) = value\.downcast_ref::<i32>\(\)/);
    });
  },

  "unerase.toml completes": async (editor) => {
    await editor.goTo("unerase.toml", "[rules]");
    await editor.page.keyboard.press("ArrowDown");
    await editor.summon(
      "Control+Space",
      editor.page.locator(".suggest-widget .monaco-list-row", { hasText: "container-as-any" }),
    );
  },

  "a command explains a rule": async (editor) => {
    await editor.run("Unerase: Explain a Rule");
    await editor.page.locator(".quick-input-list .monaco-list-row", { hasText: "container-as-any" }).click();
    const preview = editor.page.frameLocator("iframe.webview").frameLocator("#active-frame");
    await preview.getByRole("heading", { name: "container-as-any" }).waitFor();
  },

  "a server that cannot start is named, and a corrected path starts it": async (editor) => {
    const missing = path.join(editor.home, "missing");
    await editor.configure({ "unerase.server.path": missing });
    await editor.page
      .locator(".notification-toast", { hasText: `cannot start ${missing}: it does not exist` })
      .waitFor();
    await editor.status("error").waitFor();
    await editor.configure({});
    await editor.problem("key-type-mismatch").waitFor();
  },

  "a command restarts the server, which the log shows": async (editor) => {
    await editor.run("Unerase: Show Log");
    const starts = editor.page.locator(".output-view .view-line", { hasText: /Starting\sunerase/ });
    await eventually(async () => {
      assert.equal(await starts.count(), 2);
    });
    await editor.run("Unerase: Restart Server");
    await starts.nth(2).waitFor();
    await editor.status("check").waitFor();
  },
};

await test("the settings and commands work in an untrusted workspace", () => visit({ trusted: false, prepare, steps }));
