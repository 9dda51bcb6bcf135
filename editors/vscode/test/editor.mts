// Real VS Code, served by code-server and driven through Chromium. editors/ci installs both.
import assert from "node:assert/strict";
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";

const extension = path.dirname(import.meta.dirname);
/** Generous, as it is spent only on a failure or a very busy machine. */
const PATIENCE = 90_000;

const USER_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Dark Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.editor.enablePreview": false,
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
  "chat.disableAIFeatures": true,
  "workbench.editor.useModal": "off",
  "editor.autoClosingBrackets": "never",
  "editor.autoClosingQuotes": "never",
  "editor.autoSurround": "never",
  "editor.minimap.enabled": false,
  "editor.wordBasedSuggestions": "off",
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
};

function required(variable: string): string {
  const value = process.env[variable];
  if (value === undefined) {
    throw new Error(`${variable} is not set: run these tests through editors/ci`);
  }
  return value;
}

/** Repeats a step until it stops throwing. VS Code drops input that comes while it is busy. */
export async function eventually(step: () => unknown, patience = PATIENCE): Promise<void> {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      await step();
      return;
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await sleep(250);
    }
  }
}

/** One step of a visit. It builds on the steps before it. */
export type Step = (editor: Editor) => Promise<void>;

interface Visit {
  trusted: boolean;
  prepare?: (editor: Editor) => void;
  steps: Record<string, Step>;
}

/** Runs the steps in a new editor. A browser can stall on a busy machine, so a visit that fails is made once more. */
export async function visit({ trusted, prepare, steps }: Visit): Promise<void> {
  const attempt = async () => {
    const editor = new Editor();
    try {
      prepare?.(editor);
      await editor.launch(trusted);
      for (const [name, step] of Object.entries(steps)) {
        console.log(`  ${name}`);
        await step(editor).catch(async (error: unknown) => {
          console.log(`The window shows:\n${await editor.page.locator("body").innerText()}`);
          throw error;
        });
      }
    } finally {
      await editor.close();
    }
  };
  await attempt().catch((error: unknown) => {
    console.log("The first visit failed:", error);
    return attempt();
  });
}

export class Editor {
  readonly home = mkdtempSync(path.join(tmpdir(), "unerase-vscode-"));
  readonly project = path.join(this.home, "uploader");
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  page!: Page;

  constructor() {
    cpSync(path.join(extension, "../fixture"), this.project, { recursive: true });
    this.write("../data/User/settings.json", JSON.stringify(USER_SETTINGS));
  }

  /** Installs the .vsix, and opens the project. */
  async launch(trusted: boolean): Promise<void> {
    const address = await this.serve(trusted ? ["--disable-workspace-trust"] : []);
    this.browser = await chromium.launch({
      executablePath: required("CHROMIUM"),
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
      ],
    });
    const context = await this.browser.newContext({ viewport: { width: 1280, height: 860 } });
    await context.route(
      (url) => url.hostname !== "127.0.0.1",
      (route) => route.abort(),
    );
    context.setDefaultTimeout(PATIENCE);
    this.page = await context.newPage();
    await this.page.goto(`${address}?folder=${encodeURIComponent(this.project)}`);
    await this.status("check").waitFor();
  }

  async close(): Promise<void> {
    await this.browser?.close();
    if (this.server?.pid !== undefined && this.server.exitCode === null) {
      const ended = once(this.server, "exit");
      // It leads its own process group, which holds the extension host and the language server.
      process.kill(-this.server.pid, "SIGKILL");
      await ended;
    }
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Types in the settings of the server's machine: code-server does not always notice a change to their file. */
  async configure(settings: object): Promise<void> {
    const text = JSON.stringify(settings);
    await eventually(async () => {
      await this.quickOpen(">Preferences: Open Remote Settings (JSON)", /Open Remote Settings \(JSON\)/);
      await this.page.locator('.monaco-editor[data-uri$="settings.json"] .view-lines').click({ timeout: 5000 });
      await this.page.keyboard.press("Control+A");
      await this.page.keyboard.insertText(text);
      await this.page.keyboard.press("Control+S");
      await eventually(() => {
        assert.equal(this.read("../data/Machine/settings.json"), text);
      }, 5000);
    });
  }

  read(file: string): string {
    return readFileSync(path.join(this.project, file), "utf8");
  }

  write(file: string, text: string, mode = 0o644): void {
    mkdirSync(path.dirname(path.join(this.project, file)), { recursive: true });
    writeFileSync(path.join(this.project, file), text, { mode });
  }

  status(icon: string): Locator {
    return this.page.locator(`[id="unerase.unerase.status"] .codicon-${icon}`);
  }

  problem(text: string): Locator {
    return this.page.locator(".markers-panel .monaco-list-row", { hasText: text }).first();
  }

  async run(command: string): Promise<void> {
    await this.quickOpen(`>${command}`, command);
  }

  /** Opens a file with the cursor at the start of the first `text` in it. */
  async goTo(file: string, text: string): Promise<void> {
    const lines = this.read(file).split("\n");
    const line = lines.findIndex((candidate) => candidate.includes(text));
    const [row, column] = [String(line + 1), String((lines[line]?.indexOf(text) ?? 0) + 1)];
    await eventually(async () => {
      await this.quickOpen(`${path.join(this.project, file)}:${row}:${column}`, path.basename(file));
      await this.page.locator(".tab.active", { hasText: path.basename(file) }).waitFor({ timeout: 5000 });
      await this.page.locator(".statusbar-item", { hasText: `Ln ${row}, Col ${column}` }).waitFor({ timeout: 5000 });
    });
  }

  /** Presses `keys` until `widget` shows. */
  async summon(keys: string, widget: Locator): Promise<void> {
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press(keys);
      await widget.waitFor({ timeout: 5000 });
    });
  }

  /** Opens the quick fix menu, and returns its first entry that has `title`. */
  async quickFixes(title: string | RegExp): Promise<Locator> {
    const entry = this.page.locator(".action-widget .monaco-list-row.action", { hasText: title }).first();
    await this.summon("Control+.", entry);
    return entry;
  }

  async quickFix(title: string | RegExp): Promise<void> {
    const entry = await this.quickFixes(title);
    // The menu ignores the mouse until it has moved.
    await entry.hover({ force: true });
    await this.page.mouse.move(0, 0);
    await entry.click();
  }

  /** Applies the refactor preview as it opens. */
  async acceptPreview(): Promise<void> {
    const preview = this.page.locator(".bulk-edit-panel");
    await preview.locator(".monaco-list-row").first().waitFor();
    await preview.getByRole("button", { name: "Apply" }).click();
  }

  /** Saves every file until `check` of the disk passes. */
  async saveUntil(check: () => void): Promise<void> {
    await eventually(async () => {
      await this.run("File: Save All Files");
      await sleep(250);
      check();
    });
  }

  private async quickOpen(query: string, entry: string | RegExp): Promise<void> {
    const input = this.page.locator(".quick-input-widget .quick-input-box input");
    await eventually(async () => {
      await this.summon("F1", input);
      await input.fill(query, { timeout: 5000 });
      const exactly = this.page.getByText(entry, { exact: true });
      await this.page
        .locator(".quick-input-list .monaco-list-row", { has: exactly })
        .first()
        .click({ timeout: 10_000 });
    });
  }

  private async serve(flags: string[]): Promise<string> {
    const folders = [
      "--user-data-dir",
      path.join(this.home, "data"),
      "--extensions-dir",
      path.join(this.home, "extensions"),
    ];
    const command = [required("CODE_SERVER"), ...folders];
    // Nothing is inherited, so that only the bundled server can be the one that runs.
    const env = { HOME: this.home, PATH: "/usr/bin:/bin", EXTENSIONS_GALLERY: "{}" };
    execFileSync(process.execPath, [...command, "--install-extension", path.join(extension, "unerase.vsix")], { env });

    const offline = ["--disable-telemetry", "--disable-update-check", "--disable-proxy"];
    const server = spawn(
      process.execPath,
      [...command, "--bind-addr", "127.0.0.1:0", "--auth", "none", ...offline, ...flags],
      {
        env,
        detached: true,
        stdio: ["ignore", "pipe", "ignore"],
      },
    );
    this.server = server;
    for await (const line of createInterface({ input: server.stdout })) {
      const address = /http:\/\/127\.0\.0\.1:\d+\//.exec(line);
      if (address !== null) {
        setImmediate(() => server.stdout.resume());
        return address[0];
      }
    }
    throw new Error("code-server ended before it listened");
  }
}
