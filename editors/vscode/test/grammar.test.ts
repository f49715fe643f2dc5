// Colours some lines with the engine that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { OnigScanner, OnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, Registry, parseRawGrammar } from "vscode-textmate";

void test("each word gets the colour of what it is", async () => {
  await loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
  const file = "syntaxes/mmbasic.json";
  const registry = new Registry({
    onigLib: Promise.resolve({
      createOnigScanner: (patterns) => new OnigScanner(patterns),
      createOnigString: (text) => new OnigString(text),
    }),
    loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(file, "utf8"), file)),
  });
  const grammar = await registry.loadGrammar("source.mmbasic");
  for (const [line, word, scope] of [
    ["10 end  sub", "end  sub", "keyword.control"],
    ["If a Then Print 1", "Print", "keyword.control"],
    ["x = text + Left$(a$, 1)", "Left$", "support.function"],
    ["x = text + Left$(a$, 1)", "text", "variable.other"],
    ["print.count = max", "print.count", "variable.other"],
    ["print.count = max", "max", "variable.other"],
    ['x$ = "it\'s" \' why', "' why", "comment.line.apostrophe"],
    ["a = 1 : Rem Print", "Rem Print", "comment.line.rem"],
    ["Function Area!(w As Float)", "Area!", "entity.name.function"],
    ["x = &HFF", "&HFF", "constant.numeric"],
  ]) {
    const tokens = grammar?.tokenizeLine(line, INITIAL).tokens;
    const token = tokens?.find((it) => line.slice(it.startIndex, it.endIndex) === word);
    assert.equal(token?.scopes.at(-1), `${scope}.mmbasic`, `${word} in ${line}`);
  }
});
