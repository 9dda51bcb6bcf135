import { homedir } from "node:os";
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  LanguageClient,
  type LanguageClientOptions,
  State,
} from "vscode-languageclient/node";
import { findBinary, versionOf } from "./binary";
import { Status } from "./status";

/** One rule, as the server's `unerase/rules` request describes it. */
export interface Rule {
  name: string;
  level: string;
  summary: string;
  documentation: string;
}

/** The life of the server process. */
export class Server implements vscode.Disposable {
  private readonly status = new Status();
  private client: LanguageClient | undefined;
  /** Starts and stops wait for one another, so that no process is left behind. */
  private lastChange = Promise.resolve();

  constructor(
    private readonly extensionPath: string,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  restart(): Promise<void> {
    this.lastChange = this.stop().then(() => this.start());
    return this.lastChange;
  }

  stop(): Promise<void> {
    this.lastChange = this.lastChange.then(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose().catch((error: unknown) => {
        this.log.warn(`The server did not stop cleanly: ${describe(error)}`);
      });
    });
    return this.lastChange;
  }

  /** The server then asks for the settings. */
  async settingsChanged(): Promise<void> {
    await this.lastChange;
    if (this.client?.isRunning() === true) {
      await this.client.sendNotification(DidChangeConfigurationNotification.type, { settings: null });
    }
  }

  async rules(): Promise<Rule[]> {
    await this.lastChange;
    if (this.client?.isRunning() !== true) {
      throw new Error("The Unerase server is not running.");
    }
    return this.client.sendRequest("unerase/rules");
  }

  dispose(): void {
    this.status.dispose();
  }

  private async start(): Promise<void> {
    this.status.starting();
    const command = findBinary(this.extensionPath);
    try {
      const version = await versionOf(command);
      this.log.info(`Starting ${version} from ${command}`);
      const executable = { command, args: ["server"], options: { cwd: homedir() } };
      this.client = new LanguageClient("unerase", "Unerase", executable, this.clientOptions());
      this.client.onDidChangeState(({ newState }) => {
        if (newState === State.Running) {
          this.status.running(version);
        } else if (newState === State.Starting) {
          this.status.starting();
        } else {
          this.status.stopped("The server has stopped.");
        }
      });
      await this.client.start();
    } catch (error) {
      void this.reportFailure(`Unerase cannot start ${command}: ${describe(error)}.`);
    }
  }

  private clientOptions(): LanguageClientOptions {
    // Even Better TOML completes from the schema that this extension contributes.
    const hasTomlSupport = vscode.extensions.getExtension("tamasfe.even-better-toml") !== undefined;
    const settings = vscode.workspace.getConfiguration("unerase");
    return {
      documentSelector: [
        { language: "rust", scheme: "file" },
        { language: "rust", scheme: "untitled" },
        ...(hasTomlSupport ? [] : [{ pattern: "**/unerase.toml", scheme: "file" }]),
      ],
      outputChannel: this.log,
      initializationOptions: {
        rules: settings.get("rules"),
        hints: settings.get("hints"),
        tests: settings.get("tests"),
        // VS Code pulls the diagnostics of closed files only every few seconds.
        diagnostics: "push",
        // Otherwise the preview of a rewrite opens with every edit unticked.
        preview: "ticked",
      },
    };
  }

  private async reportFailure(message: string): Promise<void> {
    this.log.error(message);
    this.status.stopped(message);
    const choice = await vscode.window.showErrorMessage(message, "Set the Server's Path", "Show Log");
    if (choice === "Show Log") {
      this.log.show();
    } else if (choice !== undefined) {
      await vscode.commands.executeCommand("workbench.action.openSettings", "unerase.server.path");
    }
  }
}

function describe(error: unknown): string {
  return error instanceof Error ? error.message.trim() : String(error);
}
