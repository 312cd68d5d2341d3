-- Run by .ci/neovim. Each step is a user's command, and its effect is read back from the editor.

local function expect(what, wanted, look)
  vim.wait(30000, function() return look() == wanted end, 20)
  assert(look() == wanted, ("%s: wanted %q, got %q"):format(what, wanted, tostring(look())))
  io.stdout:write("neovim: ", what, ": ok\n")
end

local function place(buffer, line, column)
  return ("%s:%d:%d"):format(vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":t"), line, column)
end

local function cursor()
  return place(0, vim.fn.line("."), vim.fn.col("."))
end

local function quickfix()
  local places = vim.tbl_map(function(item) return place(item.bufnr, item.lnum, item.col) end, vim.fn.getqflist())
  return table.concat(places, " ")
end

local is_ready = false
local client = vim.lsp.start_client({
  cmd = { vim.env.XSTITCH, "lsp" },
  root_dir = vim.fn.getcwd(),
  on_init = function() is_ready = true end,
})
vim.api.nvim_create_autocmd("FileType", {
  pattern = "erlang",
  callback = function(event) vim.lsp.buf_attach_client(event.buf, client) end,
})
expect("start", true, function() return is_ready end)

vim.cmd("edit src/pilot.erl")
vim.fn.search("SEA:ebb", "e")
vim.lsp.buf.definition()
expect("definition", "tide.erl:6:1", cursor)

vim.api.nvim_buf_set_lines(0, 2, 2, false, { 'spare() -> {"🌊", ebb(0)}.' })
vim.fn.cursor(7, 1)
vim.lsp.buf.references()
expect(
  "references, with an unsaved edit",
  "pilot.erl:7:10 pilot.erl:10:24 pilot.erl:13:32 tide.erl:2:10 tide.erl:3:21 tide.erl:6:7 tide.erl:7:1 tide.erl:11:17",
  quickfix
)

vim.cmd("cclose | buffer tide.erl")
expect("unused code", "function `tide:spare/0` is never used", function()
  return (vim.diagnostic.get(0, { lnum = 2 })[1] or {}).message
end)

vim.fn.cursor(7, 1)
vim.lsp.buf.rename("fall")
expect("rename", 'spare() -> {"🌊", fall(0)}.    ?SEA:fall(Hours) > Draught.', function()
  return vim.fn.getline(3) .. vim.fn.getbufline("pilot.erl", 7)[1]
end)

vim.cmd("qall!")
