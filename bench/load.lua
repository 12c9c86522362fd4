-- Arguments: method, media type, token, path, body file, groups, members, first number, and perhaps an Accept-Encoding.
-- Request n has {n} replaced by n, and {group}, {member} and its {position} by each in turn, so every write changes something.
-- With no groups, every request is the same.
local threads = {}
function setup(thread) table.insert(threads, thread) end

function init(args)
   method, path, groups, members, n = args[1], args[4], tonumber(args[6]), tonumber(args[7]), tonumber(args[8])
   headers = {["Content-Type"] = args[2], ["Authorization"] = "Bearer " .. args[3], ["Accept-Encoding"] = args[9]}
   local body = assert(io.open(args[5])):read("*a")
   pieces = {}
   for text, name in (body .. "{none}"):gmatch("(.-){(%a+)}") do table.insert(pieces, {text, name}) end
   if groups == 0 then
      local fixed = wrk.format(method, path, headers)
      request = function() return fixed end
   end
end

function request()
   local member = math.floor(n / groups) % members
   local values = {n = string.format("%d", n), group = n % groups, member = member, position = member + 1, none = ""}
   local body = {}
   for _, piece in ipairs(pieces) do table.insert(body, piece[1] .. values[piece[2]]) end
   n = n + 1
   return wrk.format(method, (path:gsub("{(%a+)}", values)), headers, table.concat(body))
end

function done(summary, latency)
   local e = summary.errors
   print(string.format('RESULT {"answers": %d, "refused": %d, "broken": %d, "bytes": %d, "seconds": %f, "p99": %f, "next": %d}',
      summary.requests, e.status, e.connect + e.read + e.write + e.timeout, summary.bytes,
      summary.duration / 1e6, latency:percentile(99) / 1e3, threads[1]:get("n")))
end
