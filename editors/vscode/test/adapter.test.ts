// Drives `hotline dap` with Microsoft's own test client. HOTLINE names the command.

import assert from "node:assert/strict";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, test } from "node:test";
import { DebugClient } from "@vscode/debugadapter-testsupport";

const thread = { threadId: 1 };
let client: DebugClient;
let folder: string;

function launchOf(...lines: string[]) {
  const program = join(folder, "main.bas");
  writeFileSync(program, lines.join("\n"));
  return { program, flags: ["--headless"] };
}

async function step(request: () => Promise<unknown>, line: number) {
  await Promise.all([client.assertStoppedLocation("step", { line }), request()]);
}

beforeEach(async () => {
  folder = realpathSync(mkdtempSync(join(tmpdir(), "hotline-")));
  client = new DebugClient(process.env.HOTLINE ?? "hotline", "dap", "hotline");
  client.defaultTimeout = 30_000;
  await client.start();
});

afterEach(async () => {
  await client.stop();
  rmSync(folder, { recursive: true });
});

void test("a program stops on entry, and gets its arguments", async () => {
  const launch = { ...launchOf("' title", "Print MM.CmdLine$"), args: ["easy"], stopOnEntry: true };
  await Promise.all([
    client.configurationSequence(),
    client.launch(launch),
    client.assertStoppedLocation("entry", { line: 2 }),
  ]);
  await Promise.all([
    client.assertOutput("stdout", "easy\n"),
    client.waitForEvent("terminated"),
    client.continueRequest(thread),
  ]);
});

void test("from a breakpoint, steps lead through a call whose variables can be set", async () => {
  const launch = launchOf("Dim a(2)", "Show 5", "Print a(1)", "Sub Show n", "  a(1) = n", "End Sub");
  await client.hitBreakpoint(launch, { path: launch.program, line: 2 });
  await step(() => client.stepInRequest(thread), 5);
  const frames = (await client.stackTraceRequest(thread)).body.stackFrames;
  assert.deepEqual(frames.map((frame) => frame.name), ["Show", "(main program)"]);
  const [locals] = (await client.scopesRequest({ frameId: frames[0].id })).body.scopes;
  const [variable] = (await client.variablesRequest(locals)).body.variables;
  assert.deepEqual([variable.name, variable.value], ["n", "5"]);
  await client.setVariableRequest({ variablesReference: locals.variablesReference, name: "n", value: "n + 2" });
  await step(() => client.nextRequest(thread), 6);
  await step(() => client.stepOutRequest(thread), 3);
  assert.equal((await client.evaluateRequest({ expression: "a(1) * 6" })).body.result, "42");
});

void test("an error stops the program", async () => {
  await Promise.all([
    client.configurationSequence(),
    client.launch(launchOf("x = 0", "Print 1 / x")),
    client.assertStoppedLocation("exception", { line: 2 }),
  ]);
  assert.equal((await client.exceptionInfoRequest(thread)).body.description, "Divide by zero");
});

void test("a program takes input, and can be paused", async () => {
  await Promise.all([
    client.configurationSequence(),
    client.launch(launchOf("Input n", "Print 2 * n", "Do : Loop")),
    client.assertOutput("stdout", "? "),
  ]);
  await Promise.all([
    client.assertOutput("stdout", " 42\n"),
    client.evaluateRequest({ expression: "21", context: "repl" }),
  ]);
  await Promise.all([client.assertStoppedLocation("pause", { line: 3 }), client.pauseRequest(thread)]);
});
