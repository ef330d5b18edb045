// The steps that Redis must take whole, in Lua. A page is a hash of its `owner` and `record`.
//
// A field cannot grow in place, so what is appended goes in the fields 1, 2 and so on. `parts` counts those, `size` is
// the bytes of all, and `base` is the SHA-1 of the record that they follow. A release that knows only `record` reads
// that, and if it saves another, the parts no longer count.

/** KEYS: page. */
const load = `
local record, parts, base = unpack(redis.call("HMGET", KEYS[1], "record", "parts", "base"))
if not parts or base ~= redis.sha1hex(record) then return record end
local texts = { record }
for part = 1, tonumber(parts) do texts[part + 1] = redis.call("HGET", KEYS[1], part) end
return table.concat(texts)`;

/** KEYS: page. ARGV: owner, keep. */
const claim = `
redis.call("HSET", KEYS[1], "owner", ARGV[1])
redis.call("PEXPIRE", KEYS[1], ARGV[2])${load}`;

/** KEYS: page. ARGV: owner, record, keep. */
const save = `
local owner, parts = unpack(redis.call("HMGET", KEYS[1], "owner", "parts"))
if owner and owner ~= ARGV[1] then return 0 end
redis.call("HSET", KEYS[1], "owner", ARGV[1], "record", ARGV[2])
if parts then
  for part = 1, tonumber(parts) do redis.call("HDEL", KEYS[1], part) end
  redis.call("HDEL", KEYS[1], "parts", "size", "base")
end
redis.call("PEXPIRE", KEYS[1], ARGV[3])
return 1`;

/** KEYS: page. ARGV: owner, text, size, keep. */
const append = `
local owner, parts, size, base = unpack(redis.call("HMGET", KEYS[1], "owner", "parts", "size", "base"))
if owner ~= ARGV[1] then return 0 end
if not parts then
  local record = redis.call("HGET", KEYS[1], "record")
  if not record then return 0 end
  parts, size, base = 0, #record, redis.sha1hex(record)
end
if tonumber(size) ~= tonumber(ARGV[3]) then return 0 end
redis.call("HSET", KEYS[1], parts + 1, ARGV[2], "parts", parts + 1, "size", size + #ARGV[2], "base", base)
redis.call("PEXPIRE", KEYS[1], ARGV[4])
return 1`;

/** KEYS: page. ARGV: owner. */
const remove = `
if redis.call("HGET", KEYS[1], "owner") == ARGV[1] then redis.call("DEL", KEYS[1]) end`;

// A room's members are a hash from page to the JSON of [order, process, owner, presence]. Each process
// has a set of the members that it listed, and a lease; whoever finds a lease run out unlists them.
// Here KEYS[1] is the leases, and ARGV begins with the prefixes of keys and of channels and the process.
const presence = `
local prefix, channels, me = ARGV[1], ARGV[2], ARGV[3]
local function entry(room, page)
  local text = redis.call("HGET", prefix .. "members:" .. room, page)
  return text and cjson.decode(text)
end
local function unlist(process, count)
  local held, rooms = prefix .. "held:" .. process, {}
  for _, name in ipairs(redis.call("SPOP", held, count)) do
    local room, page = string.match(name, "^([^\\n]*)\\n(.*)$")
    local old = entry(room, page)
    if old and old[2] == process then
      redis.call("HDEL", prefix .. "members:" .. room, page)
      rooms[room] = true
    end
  end
  for room in pairs(rooms) do redis.call("PUBLISH", channels .. room, "presence") end
  return redis.call("EXISTS", held) == 0
end`;

/** More ARGV: room, page, owner, presence, and "1" if another's entry is to stay. Gives whether there was an entry. */
const list = `${presence}
local room, page = ARGV[4], ARGV[5]
local old = entry(room, page)
if old and old[2] ~= me and ARGV[8] == "1" then return 1 end
local order = old and old[1] or redis.call("INCR", prefix .. "order")
redis.call("HSET", prefix .. "members:" .. room, page, cjson.encode({ order, me, ARGV[6], ARGV[7] }))
redis.call("SADD", prefix .. "held:" .. me, room .. "\\n" .. page)
redis.call("ZADD", KEYS[1], "NX", 0, me)
redis.call("PUBLISH", channels .. room, "presence")
return old and 1 or 0`;

/** More ARGV: a room and a page, again and again. Gives the rooms where this process no longer holds that page. */
const audit = `${presence}
local lost = {}
for at = 4, #ARGV, 2 do
  local room, page = ARGV[at], ARGV[at + 1]
  local old = entry(room, page)
  if not old or old[2] ~= me or redis.call("SISMEMBER", prefix .. "held:" .. me, room .. "\\n" .. page) == 0 then
    lost[#lost + 1] = room
  end
end
return lost`;

/** More ARGV: room, page, owner. */
const unlist = `${presence}
local room, page = ARGV[4], ARGV[5]
local old = entry(room, page)
if old and old[2] == me and old[3] ~= ARGV[6] then return end
redis.call("SREM", prefix .. "held:" .. me, room .. "\\n" .. page)
if not old or old[3] ~= ARGV[6] then return end
redis.call("HDEL", prefix .. "members:" .. room, page)
redis.call("PUBLISH", channels .. room, "presence")`;

/**
 * Renews this process's lease, by Redis's own clock, and clears up after those that have run out, a
 * bounded amount at a time. More ARGV: the lease. Gives whether the old lease still ran, and whether
 * more is left to clear.
 */
const renew = `${presence}
local time = redis.call("TIME")
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local ran = tonumber(redis.call("ZSCORE", KEYS[1], me) or 0) > now
redis.call("ZADD", KEYS[1], now + ARGV[4], me)
local dead = redis.call("ZRANGEBYSCORE", KEYS[1], "-inf", now, "LIMIT", 0, 1)[1]
if dead and unlist(dead, 1000) then redis.call("ZREM", KEYS[1], dead) end
return { ran and 1 or 0, dead and 1 or 0 }`;

/** Unlists all of this process's members, and gives up its lease. */
const resign = `${presence}
while not unlist(me, 1000) do end
redis.call("ZREM", KEYS[1], me)`;

export const SCRIPTS = { load, claim, save, append, remove, list, audit, unlist, renew, resign };
