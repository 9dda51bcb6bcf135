-- Run by editors/ci in a copy of the fixture: a finding, its fix, and the file on disk.
local function wait_for(what, condition)
  assert(vim.wait(60000, condition, 20), "timed out waiting for " .. what)
end

local function mismatch()
  return vim.iter(vim.diagnostic.get(0)):find(function(diagnostic)
    return diagnostic.code == "key-type-mismatch"
  end)
end

local function round_trip()
  vim.lsp.enable("unerase")
  vim.cmd.edit("src/main.rs")
  wait_for("the mismatch", mismatch)
  local found = mismatch()
  assert(found.severity == vim.diagnostic.severity.ERROR, vim.inspect(found))
  assert(vim.endswith(found.user_data.lsp.relatedInformation[1].location.uri, "/src/stages.rs"), vim.inspect(found))

  -- Wide characters before the finding show whether both sides count columns alike.
  vim.api.nvim_buf_set_text(0, found.lnum, 4, found.lnum, 4, { "/* é🦀 */ " })
  wait_for("the mismatch to move", function()
    return mismatch() and mismatch().col == found.col + #"/* é🦀 */ "
  end)

  vim.api.nvim_win_set_cursor(0, { found.lnum + 1, mismatch().col })
  vim.lsp.buf.code_action({
    apply = true,
    filter = function(action)
      return action.isPreferred and action.diagnostics[1].code == "key-type-mismatch"
    end,
  })
  wait_for("the mismatch to go", function()
    return not mismatch()
  end)
  vim.cmd.write()
  local line = vim.fn.readfile("src/main.rs")[found.lnum + 1]
  assert(line == '    /* é🦀 */ let attempts = context.get::<u32>("attempts").unwrap();', line)
end

local passed, failure = xpcall(round_trip, debug.traceback)
io.stdout:write("\nNeovim: ", passed and "the finding was shown and fixed" or failure, "\n")
vim.cmd(passed and "qall!" or "cquit")
