-- Starts Hotline's language server for MMBasic files. It works in Neovim 0.7 and later.

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.bas", "*.inc" },
  callback = function(event)
    local config = { name = "hotline", cmd = { "hotline", "lsp" }, root_dir = vim.fn.getcwd() }
    if vim.lsp.start then
      vim.lsp.start(config)
      return
    end
    vim.g.hotline_client = vim.g.hotline_client or vim.lsp.start_client(config)
    vim.lsp.buf_attach_client(event.buf, vim.g.hotline_client)
  end,
})
