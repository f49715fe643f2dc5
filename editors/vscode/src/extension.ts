// Connects VS Code to the `hotline` command, which does all the work.

import { execFile } from "node:child_process";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const LANGUAGE = "mmbasic";
const SUBCOMMANDS = ["run", "profile", "send"] as const;

let client: LanguageClient | undefined;

function settings(): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration("hotline");
}

function executable(): string {
  return settings().get<string>("path", "hotline");
}

async function restartServer(watcher: vscode.FileSystemWatcher): Promise<void> {
  await deactivate();
  try {
    await promisify(execFile)(executable(), ["--version"]);
  } catch {
    void vscode.window.showErrorMessage(
      `Cannot start "${executable()}". Install Hotline, or say where it is in the setting hotline.path.`,
    );
    return;
  }
  client = new LanguageClient(
    "hotline",
    "Hotline",
    { command: executable(), args: ["lsp"] },
    { documentSelector: [{ language: LANGUAGE }], synchronize: { fileEvents: watcher } },
  );
  await client.start();
}

/** Returns the program in the editor, once it and the files that it may include are saved. */
async function savedProgram(): Promise<string | undefined> {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.languageId !== LANGUAGE || document.isUntitled) {
    void vscode.window.showErrorMessage("Open an MMBasic program that has been saved as a file.");
    return undefined;
  }
  return (await vscode.workspace.saveAll()) ? document.fileName : undefined;
}

/** Runs a subcommand in a terminal. It is a task, so that no shell has to quote the file's name. */
async function runInTerminal(subcommand: string): Promise<void> {
  const program = await savedProgram();
  if (program === undefined) {
    return;
  }
  // An earlier run may still hold the board's port.
  for (const running of vscode.tasks.taskExecutions) {
    if (running.task.source === "Hotline" && running.task.name === subcommand) {
      await terminate(running);
    }
  }
  const flags = settings().get<string[]>(`${subcommand}Flags`, []);
  const execution = new vscode.ProcessExecution(executable(), [subcommand, program, ...flags], {
    cwd: path.dirname(program),
  });
  const task = new vscode.Task({ type: "process" }, vscode.TaskScope.Workspace, subcommand, "Hotline", execution, []);
  task.presentationOptions = { focus: true, clear: true };
  await vscode.tasks.executeTask(task);
}

function terminate(running: vscode.TaskExecution): Promise<void> {
  return new Promise((resolve) => {
    const listener = vscode.tasks.onDidEndTask(({ execution }) => {
      if (execution === running) {
        listener.dispose();
        resolve();
      }
    });
    running.terminate();
  });
}

const debugConfigurations: vscode.DebugConfigurationProvider = {
  // F5 without a launch.json debugs the program in the editor.
  resolveDebugConfiguration(_folder, configuration): vscode.DebugConfiguration {
    if (configuration.type) {
      return configuration;
    }
    return { ...configuration, type: "hotline", request: "launch", name: "Debug this program", program: "${file}" };
  },

  resolveDebugConfigurationWithSubstitutedVariables(folder, configuration): vscode.DebugConfiguration {
    const program = path.resolve(folder?.uri.fsPath ?? "", String(configuration.program));
    return { cwd: path.dirname(program), ...configuration, program };
  },
};

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const watcher = vscode.workspace.createFileSystemWatcher("**/{hotline.toml,*.bas,*.inc,*.BAS,*.INC}");
  context.subscriptions.push(
    watcher,
    ...SUBCOMMANDS.map((name) => vscode.commands.registerCommand(`hotline.${name}`, () => runInTerminal(name))),
    vscode.debug.registerDebugConfigurationProvider("hotline", debugConfigurations),
    vscode.debug.registerDebugAdapterDescriptorFactory("hotline", {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(executable(), ["dap"]),
    }),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("hotline.path")) {
        await restartServer(watcher);
      }
    }),
  );
  await restartServer(watcher);
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) {
    await client.stop();
  }
}
