-- A session in Neovim, as keys and the stock LSP functions make it. It fails unless it sees what it expects.
local document = vim.api.nvim_get_current_buf()

local function keys(text)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(text, true, false, true), "mx", false)
end

-- Each diagnostic as "line: the text under it".
local function marked()
  return table.concat(vim.tbl_map(function(one)
    local line = vim.api.nvim_buf_get_lines(document, one.lnum, one.lnum + 1, false)[1] or ""
    return (one.lnum + 1) .. ": " .. line:sub(one.col + 1, one.end_col)
  end, vim.diagnostic.get(document)), ", ")
end

local function wait_for(what, holds)
  assert(vim.wait(60000, holds, 10), "gave up waiting for " .. what .. ", with " .. marked())
end

local function see(wanted)
  wait_for(wanted, function() return marked() == wanted end)
end

local function choose(title, ask)
  vim.ui.select = function(items, options, pick)
    pick(vim.tbl_filter(function(item) return vim.startswith(options.format_item(item), title) end, items)[1])
  end
  ask()
end

local function shows(words)
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
    if table.concat(lines):find(words, 1, true) then return true end
  end
  return false
end

local succeeded, failure = pcall(function()
  see("3: brown fox, 5: three")
  keys("ggONew line.<Esc>/quick<CR>i🦝 é <Esc>")
  see("4: brown fox, 6: three")

  keys("/brown<CR>")
  if vim.lsp.enable then keys("K") else vim.lsp.buf.hover() end
  wait_for("the hover", function() return shows("Which fox?") end)
  choose("Resolve", vim.lsp.buf.code_action)
  see("6: three")

  keys("/lazy<CR>vee<Esc>")
  choose("Comment on the selection", vim.lsp.buf.range_code_action or function() keys("gvgra<Esc>") end)
  wait_for("the file to write in", function() return vim.api.nvim_get_current_buf() ~= document end)
  keys("iRude to 🐕.<Esc>:write<CR>:buffer doc.md<CR>")
  see("4: lazy dog, 6: three")

  keys("/three<CR>")
  choose("Apply", vim.lsp.buf.code_action)
  see("4: lazy dog")
  vim.cmd("write")
end)

if not succeeded then io.stderr:write(failure) end
vim.cmd(succeeded and "quitall" or "cquit")
