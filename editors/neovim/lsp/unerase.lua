-- For Neovim 0.11 or later. Copy this file to ~/.config/nvim/lsp/, and put `vim.lsp.enable("unerase")` in init.lua.
return {
  cmd = { "unerase", "server" },
  filetypes = { "rust" },
  root_markers = { "Cargo.lock", "Cargo.toml", "unerase.toml", ".git" },
  -- Neovim would pull only the buffer that changed, and miss what the change does to other files.
  init_options = { diagnostics = "push" },
  settings = { unerase = { hints = true } },
}
