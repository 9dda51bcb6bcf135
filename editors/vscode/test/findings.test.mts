import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { eventually, type Step, visit } from "./editor.mts";

const steps: Record<string, Step> = {
  "Problems lists a mismatch between two closed files, with both places": async (editor) => {
    await editor.run("Problems: Focus on Problems View");
    await editor.problem("key-type-mismatch").waitFor();
    await editor.problem("stages.rs").waitFor();
  },

  "hover on a key shows its stored type": async (editor) => {
    await editor.goTo("src/main.rs", 'bucket")');
    await eventually(async () => {
      await editor.run("Show or Focus Hover");
      await editor.page.locator(".monaco-hover", { hasText: "holds String" }).waitFor({ timeout: 5000 });
    });
  },

  "a quick fix corrects the read on disk": async (editor) => {
    await editor.goTo("src/main.rs", "u64");
    await editor.quickFix("u32");
    await editor.problem("key-type-mismatch").waitFor({ state: "detached" });
    await editor.saveUntil(() => {
      assert.match(editor.read("src/main.rs"), /context\.get::<u32>\("attempts"\)/);
    });
  },

  "the rewrite to typed keys is previewed, and the files that it leaves compile and run": async (editor) => {
    const sources = () => readdirSync(path.join(editor.project, "src"));
    const before = sources();
    await editor.goTo("src/context.rs", "slots");
    await editor.quickFix(/typed key/i);
    await editor.acceptPreview();
    await editor.saveUntil(() => {
      const [created] = sources().filter((name) => !before.includes(name));
      assert.match(editor.read(`src/${created ?? "no new file"}`), /struct Key</);
      assert.doesNotMatch(editor.read("src/context.rs"), /dyn Any/);
      assert.doesNotMatch(editor.read("src/stages.rs"), /set\("attempts"/);
      assert.doesNotMatch(editor.read("src/main.rs"), /\("attempts"\)\.unwrap/);
    });
    const program = path.join(editor.home, "program");
    execFileSync("rustc", ["--edition=2021", "-Dwarnings", "-o", program, path.join(editor.project, "src/main.rs")]);
    assert.equal(execFileSync(program, { encoding: "utf8" }), "uploading to nightly, in up to 3 attempts\n");
  },
};

await test("findings are shown and fixed in VS Code", () => visit({ trusted: true, steps }));
