vim.api.nvim_create_autocmd({ 'BufRead', 'BufNewFile' }, { pattern = '*.hae', command = 'set filetype=hae' })
