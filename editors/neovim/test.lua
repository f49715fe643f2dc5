-- Drives `hotline lsp` with Neovim's own client. Run it in this folder, with `hotline` on the PATH:
--
--   nvim --clean --headless -c 'luafile hotline.lua' -c 'luafile test.lua'

local TIMEOUT = 30000

local function same(got, wanted)
  assert(vim.deep_equal(got, wanted), "got " .. vim.inspect(got) .. ", wanted " .. vim.inspect(wanted))
end

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local function wait_for_findings(count)
  vim.wait(TIMEOUT, function() return #vim.diagnostic.get(0) == count end)
  same(#vim.diagnostic.get(0), count)
  return vim.diagnostic.get(0)
end

-- Asks about the last place at which a word starts in the buffer.
local function ask(feature, word, more)
  vim.cmd("normal! G$")
  assert(vim.fn.search("\\V" .. word, "bc") > 0, word)
  local parameters = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), more or {})
  local _, response = next(vim.lsp.buf_request_sync(0, "textDocument/" .. feature, parameters, TIMEOUT))
  return assert(response.result, vim.inspect(response))
end

local function test()
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.cmd("cd " .. folder)
  vim.fn.writefile({ 'board = "picocalc"' }, "hotline.toml")
  vim.fn.writefile({ "Sub Greet who$", "  Print who$", "End Sub" }, "greet.inc")
  vim.fn.writefile({ '#Include "greet.inc"', 'print "😀é" : Mode 2' }, "main.bas")
  vim.cmd("edit main.bas")

  -- Neovim turns the server's UTF-16 columns into bytes.
  local finding = wait_for_findings(1)[1]
  same(lines()[2]:sub(finding.col + 1, finding.end_col), "Mode 2")
  assert(finding.message:find("PICOCALC has no MODE"))
  vim.api.nvim_buf_set_text(0, 1, finding.col, 1, finding.end_col, { 'Greet "you"' })
  wait_for_findings(0)

  assert(ask("definition", "Greet")[1].uri:find("greet.inc$"))
  same(#ask("references", "Greet", { context = { includeDeclaration = true } }), 2)
  same(ask("signatureHelp", 'you').signatures[1].label, "Sub Greet who$")
  assert(ask("hover", "print").contents.value:find("PRINT.*µs.* on PICOCALC"))
  assert(vim.tbl_contains(vim.tbl_map(function(it) return it.label end, ask("completion", "reet")), "Greet"))

  vim.lsp.util.apply_workspace_edit(ask("rename", "Greet", { newName = "Hail" }), "utf-16")
  same(lines()[2], 'print "😀é" : Hail "you"')

  vim.api.nvim_buf_set_lines(0, -1, -1, true, { "do", 'out$ = "x"', "loop" })
  -- The included file is changed but not saved, so only the new name is left to warn of.
  vim.wait(TIMEOUT, function() return (vim.diagnostic.get(0)[1] or {}).lnum == 3 end)
  local whole = { start = { line = 0, character = 0 }, ["end"] = { line = 4, character = 0 } }
  local fixes = ask("codeAction", "out", { range = whole, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, "utf-16")
  local edits = ask("formatting", "out", { options = { tabSize = 2, insertSpaces = true } })
  vim.lsp.util.apply_text_edits(edits, vim.api.nvim_get_current_buf(), "utf-16")
  same(vim.list_slice(lines(), 2), { 'Print "😀é" : Hail "you"', "Do", '  Let out$ = "x"', "Loop" })
  wait_for_findings(0)

  vim.cmd("hide edit greet.inc")
  same(ask("documentSymbol", "Hail")[1].name, "Hail")
end

local succeeded, failure = xpcall(test, debug.traceback)
io.stderr:write(succeeded and "The language server works in Neovim.\n" or failure .. "\n")
vim.cmd(succeeded and "qall!" or "cquit!")
