// The extension's settings and commands, in an untrusted workspace. Each step builds on the one before.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import * as path from "node:path";
import { after, before, test } from "node:test";
import { Editor, eventually } from "./editor.mts";

const editor = new Editor();
const marker = path.join(editor.home, "ran");
const script = path.join(editor.project, "server.sh");
editor.write("server.sh", `#!/bin/sh\ntouch '${marker}'\n`, 0o755);
editor.write(".vscode/settings.json", JSON.stringify({ "unerase.server.path": script }));
editor.write("unerase.toml", "[rules]\n\n");
editor.write(
  "src/lib.rs",
  `pub fn describe(value: &dyn std::any::Any) -> String {
    if value.is::<i32>() {
        value.downcast_ref::<i32>().unwrap().to_string()
    } else {
        String::new()
    }
}
`,
);
before(() => editor.launch({ trusted: false }));
after(() => editor.close());

await test("an untrusted workspace is checked by the bundled server, not by its own", async () => {
  await editor.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).waitFor();
  await editor.run("Problems: Focus on Problems View");
  await editor.problem("key-type-mismatch").waitFor();
  assert.equal(existsSync(marker), false);
});

await test("a rule's level follows the settings", async () => {
  editor.configure({ "unerase.rules": { "key-type-mismatch": "allow" } });
  await editor.problem("key-type-mismatch").waitFor({ state: "detached" });
});

await test("a command applies the safe fixes", async () => {
  await editor.goTo("src/lib.rs", "describe");
  await editor.run("Unerase: Apply All Safe Fixes in This File");
  await editor.saveUntil(() => {
    assert.match(editor.read("src/lib.rs"), /if let Some\(\w+\) = value\.downcast_ref::<i32>\(\)/);
  });
});

await test("unerase.toml completes", async () => {
  await editor.goTo("unerase.toml", "[rules]");
  await editor.page.keyboard.press("ArrowDown");
  await editor.summon("Control+Space", editor.page.locator(".suggest-widget .monaco-list-row", { hasText: "container-as-any" }));
});

await test("a command explains a rule", async () => {
  await editor.run("Unerase: Explain a Rule");
  await editor.page.locator(".quick-input-list .monaco-list-row", { hasText: "container-as-any" }).click();
  const preview = editor.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  await preview.getByRole("heading", { name: "container-as-any" }).waitFor();
});

await test("a server that cannot start is named, and a corrected path starts it", async () => {
  const missing = path.join(editor.home, "missing");
  editor.configure({ "unerase.server.path": missing });
  await editor.page.locator(".notification-toast", { hasText: `cannot start ${missing}: it does not exist` }).waitFor();
  await editor.status("error").waitFor();
  editor.configure({});
  await editor.problem("key-type-mismatch").waitFor();
});

await test("a command restarts the server, which the log shows", async () => {
  await editor.run("Unerase: Show Log");
  const starts = editor.page.locator(".output-view .view-line", { hasText: /Starting\sunerase/ });
  await eventually(async () => {
    assert.equal(await starts.count(), 2);
  });
  await editor.run("Unerase: Restart Server");
  await starts.nth(2).waitFor();
  await editor.status("check").waitFor();
});
