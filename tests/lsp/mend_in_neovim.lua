-- Opens a buggy file, mends its third line, and writes what Neovim showed as JSON.
local function run()
  local patience_ms = tonumber(vim.env.PATIENCE_MS)
  local verdicts = {}
  vim.lsp.handlers["$/verify/verdict"] = function(_, result)
    table.insert(verdicts, result.verdict)
  end
  local function diagnostics_at(verdict)
    local has_arrived = function()
      return verdicts[#verdicts] == verdict
    end
    assert(vim.wait(patience_ms, has_arrived, 10), "the verdict never became " .. verdict)
    return vim.tbl_map(function(each)
      local marked = vim.api.nvim_buf_get_text(0, each.lnum, each.col, each.end_lnum, each.end_col, {})
      return { text = marked[1], severity = each.severity, message = each.message }
    end, vim.diagnostic.get(0))
  end

  dofile(vim.env.SETUP).setup({ path = vim.env.VERIFY, timeout = patience_ms / 1000 })
  vim.cmd("edit program.ml")
  local before = diagnostics_at("unsafe")
  vim.cmd("3substitute/n > n/n >= n/")
  local after = diagnostics_at("safe")
  vim.fn.writefile({ vim.fn.json_encode({ before = before, after = after }) }, "shown.json")
end

local succeeded, problem = pcall(run)
if not succeeded then
  io.stderr:write(tostring(problem), "\n")
end
vim.cmd(succeeded and "quitall!" or "cquit")
