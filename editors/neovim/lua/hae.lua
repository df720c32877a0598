-- Connects .hae buffers to `hae lsp`, on Neovim 0.7 or later. `g:hae_path` names the program.
local M = {}

---@type integer?
local client_id
---@type table<string, integer>
local panels = {}

--- The scratch buffer of this name, which `split` puts in a window if it has none.
---@param name string
---@param split string?
---@return integer
local function panel(name, split)
  if not (panels[name] and vim.api.nvim_buf_is_valid(panels[name])) then
    panels[name] = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_name(panels[name], 'hae://' .. name)
    vim.bo[panels[name]].syntax = 'hae'
  end
  if split and vim.fn.bufwinnr(panels[name]) == -1 then
    vim.cmd(('%s +buffer%d | wincmd p'):format(split, panels[name]))
  end
  return panels[name]
end

local function update_goal()
  if not panels.goal or vim.fn.bufwinnr(panels.goal) == -1 then return end
  vim.lsp.buf_request(0, 'hae/goal', vim.lsp.util.make_position_params(0, 'utf-16'), function(_, goal)
    local lines = goal and vim.list_extend(goal.context, { '⊢ ' .. goal.target }) or { 'No goal here.' }
    vim.api.nvim_buf_set_lines(panel('goal'), 0, -1, false, lines)
  end)
end

--- Runs a theorem from its lens, after asking for any arguments that it needs.
---@param command { command: string, arguments: { theorem: string, expects: string?, arguments: string? }[] }
---@param context { bufnr: integer }
local function run(command, context)
  local call = vim.deepcopy(command.arguments[1])
  ---@param arguments string?
  local function start(arguments)
    if not arguments then return end
    call.arguments = arguments
    local request = { command = command.command, arguments = { call } }
    vim.lsp.buf_request(context.bufnr, 'workspace/executeCommand', request, function(failure, result)
      local lines = vim.split(failure and failure.message or result.output, '\n')
      vim.api.nvim_buf_set_lines(panel('run', 'botright 8split'), 0, -1, false, lines)
    end)
  end
  if call.expects then
    vim.ui.input({ prompt = ('%s %s: '):format(call.theorem, call.expects) }, start)
  else
    start(call.arguments)
  end
end

--- Sets up the current buffer.
function M.attach()
  if not (client_id and vim.lsp.get_client_by_id(client_id)) then
    client_id = (vim.lsp.start or vim.lsp.start_client)({
      name = 'hae',
      cmd = { vim.g.hae_path or 'hae', 'lsp' },
      root_dir = vim.fn.getcwd(),
      commands = { ['hae.run'] = run },
      init_options = { showsRuns = true },
      handlers = {
        -- New diagnostics mean a new text, so the lenses and the goal are due too.
        ['textDocument/publishDiagnostics'] = function(...)
          vim.lsp.handlers['textDocument/publishDiagnostics'](...)
          if vim.bo.filetype == 'hae' then
            if not vim.lsp.codelens.enable then vim.lsp.codelens.refresh({ bufnr = 0 }) end
            update_goal()
          end
        end,
      },
    })
  end
  if not client_id then return end
  vim.lsp.buf_attach_client(0, client_id)
  -- From 0.12 on, Neovim keeps the lenses up to date by itself.
  if vim.lsp.codelens.enable then vim.lsp.codelens.enable(true, { bufnr = 0 }) end
  vim.bo.omnifunc = 'v:lua.vim.lsp.omnifunc'
  vim.keymap.set('n', 'K', vim.lsp.buf.hover, { buffer = true })
  vim.keymap.set('n', 'gd', vim.lsp.buf.definition, { buffer = true })
  vim.api.nvim_create_autocmd({ 'CursorMoved', 'CursorMovedI' }, { buffer = 0, callback = update_goal })
  vim.api.nvim_buf_create_user_command(0, 'HaeGoal', function()
    panel('goal', 'botright 50vsplit')
    update_goal()
  end, {})
end

return M
