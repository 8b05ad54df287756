-- Runs `verify lsp` on .ml, .mli and .hochc files, beside any other server. For Neovim 0.7 and later.
--
--   require("verify").setup({ path = "verify", timeout = 30, debounce_ms = 150 })
local M = {}

-- Before vim.lsp.start, which came with 0.8, the one shared client has to be tracked here.
local client_id

local function attach(config, buffer)
  if vim.lsp.start then
    return vim.api.nvim_buf_call(buffer, function()
      vim.lsp.start(config)
    end)
  end
  if not client_id then
    config.on_exit = function()
      client_id = nil
    end
    client_id = vim.lsp.start_client(config)
  end
  if client_id then
    vim.lsp.buf_attach_client(buffer, client_id)
  end
end

function M.setup(options)
  options = options or {}
  local config = {
    name = "verify",
    cmd = { options.path or "verify", "lsp" },
    -- The server reads nothing but the buffers, so one root serves every project.
    root_dir = vim.fn.getcwd(),
    init_options = { timeout = options.timeout or 30, debounceMs = options.debounce_ms or 150 },
    -- The server debounces the search itself, and reports type errors at once.
    flags = { debounce_text_changes = 0 },
  }
  vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, {
    group = vim.api.nvim_create_augroup("verify", { clear = true }),
    pattern = { "*.ml", "*.mli", "*.hochc" },
    callback = function(event)
      attach(config, event.buf)
    end,
  })
end

return M
