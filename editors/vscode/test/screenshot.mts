// Takes the manual's picture: `editors/ci screenshot`.
import * as path from "node:path";
import { type Step, visit } from "./editor.mts";

const picture = path.resolve(import.meta.dirname, "../../../docs/images/vscode.png");

const photograph: Step = async (editor) => {
  await editor.page.setViewportSize({ width: 940, height: 720 });
  await editor.run("View: Toggle Primary Side Bar Visibility");
  await editor.run("Problems: Focus on Problems View");
  await editor.problem("stages.rs").waitFor();
  await editor.goTo("src/main.rs", "u64");
  await editor.quickFixes("u32");
  await editor.page.screenshot({ path: picture });
};

await visit({ trusted: true, steps: { photograph } });
