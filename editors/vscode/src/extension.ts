import { ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;
// Restarts queue up, so that quick changes to the settings leave one server.
let restarts = Promise.resolve();

async function stop(): Promise<void> {
  const previous = client;
  client = undefined;
  // A server that has crashed rejects the request to stop, and needs none.
  await previous?.dispose().catch(() => undefined);
}

async function restart(): Promise<void> {
  await stop();
  const settings = workspace.getConfiguration("verify");
  const command = settings.get("path", "verify");
  client = new LanguageClient(
    "verify",
    { command, args: ["lsp"] },
    {
      documentSelector: [
        { scheme: "file", language: "ocaml", pattern: "**/*.{ml,mli}" },
        { scheme: "file", language: "ocaml.interface" },
        { scheme: "untitled", language: "ocaml" },
        { scheme: "file", language: "hochc" },
      ],
      initializationOptions: {
        timeout: settings.get<number>("timeout"),
        debounceMs: settings.get<number>("debounceMs"),
      },
    },
  );
  try {
    await client.start();
  } catch (error) {
    void window.showErrorMessage(`Could not run "${command} lsp". Check the setting verify.path. ${error}`);
  }
}

export function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(
    // The server reads its settings once, when it starts.
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("verify")) restarts = restarts.then(restart);
    }),
  );
  return (restarts = restarts.then(restart));
}

export function deactivate(): Promise<void> {
  return restarts.then(stop);
}
