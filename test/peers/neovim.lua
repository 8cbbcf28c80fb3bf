-- Edits p.mixal as a user would, and writes what the editor showed to seen.json.
local seen = {}

local function wait(what, condition)
  assert(vim.wait(60000, condition, 20), 'no ' .. what)
end

local function ask(method, params)
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 60000)))
  return assert(answer.result, vim.inspect(answer))
end

local function shown()
  return vim.tbl_map(function(each)
    return { each.lnum + 1, each.col + 1, each.message }
  end, vim.diagnostic.get(0))
end

local function session()
  vim.cmd('edit p.mixal')
  wait('diagnostic', function() return #shown() > 0 end)
  seen.diagnostics = shown()

  vim.fn.cursor(seen.diagnostics[1][1], seen.diagnostics[1][2])
  local params = vim.lsp.util.make_range_params(0, 'utf-16')
  params.context = { diagnostics = {} }
  vim.lsp.util.apply_workspace_edit(ask('codeAction', params)[1].edit, 'utf-16')
  wait('end of the diagnostic', function() return #shown() == 0 end)

  vim.fn.search('1B')
  local use = vim.fn.line('.')
  vim.lsp.buf.definition()
  wait('jump', function() return vim.fn.line('.') ~= use end)
  seen.definition = vim.fn.line('.')

  vim.lsp.buf.rename('AGAIN')
  wait('rename', function() return vim.fn.search('AGAIN', 'n') > 0 end)

  local whole = { textDocument = params.textDocument, options = { tabSize = 8, insertSpaces = true } }
  vim.lsp.util.apply_text_edits(ask('formatting', whole), vim.api.nvim_get_current_buf(), 'utf-16')
  vim.cmd('write')
end

local ok, failure = pcall(session)
if not ok then seen.failure = tostring(failure) end
vim.fn.writefile({ vim.fn.json_encode(seen) }, 'seen.json')
vim.cmd('qall!')
