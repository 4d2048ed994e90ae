-- SPDX-License-Identifier: GPL-2.0-or-later
-- A game on a ring of rooms. Each room's terrain and each sprite sheet is a known slice of one text,
-- and each room keeps the sum of its creatures, so all can be checked.
-- Arguments: STATE_MIB MEDIA_MIB SEED.

local ROOM_BYTES, TERRAIN_BYTES, SHEET_BYTES, CREATURES = 2048, 1280, 16384, 3
local room_count = (tonumber(arg[1]) << 20) // ROOM_BYTES
local sheet_count = (tonumber(arg[2]) << 20) // SHEET_BYTES
local view_length = room_count // 8
local text = assert(io.open("/usr/share/common-licenses/GPL-3", "rb")):read("a")

local function roll(sides) return math.random(sides) - 1 end
local function is_slice(bytes, offset) return text:find(bytes, offset, true) == offset end
local function sheet_offset(number) return number * 7919 % (#text - SHEET_BYTES) + 1 end

local function sum_creatures(room)
  local sum = 0
  for _, creature in ipairs(room) do sum = sum * 31 + creature.x * 64 + creature.y + creature.speed end
  return sum
end

local function build_room(number)
  local offset = math.random(#text - TERRAIN_BYTES)
  local room = { number = number, offset = offset, terrain = text:sub(offset, offset + TERRAIN_BYTES - 1) }
  for i = 1, CREATURES do room[i] = { x = roll(40), y = roll(32), speed = math.random(3) } end
  room.sum = sum_creatures(room)
  return room
end

local function open_sheets()
  local file = assert(io.open("sprites", "a+b"))
  file:setvbuf("full", SHEET_BYTES)
  for number = file:seek("end") // SHEET_BYTES, sheet_count - 1 do
    file:write(text:sub(sheet_offset(number), sheet_offset(number) + SHEET_BYTES - 1))
  end
  file:close()
  return assert(io.open("sprites", "rb"))
end

-- Most garbage dies within a frame.
collectgarbage("generational")
math.randomseed(tonumber(arg[3]))
local rooms, bases, position, sheets = {}, {}, 0, open_sheets()
for number = 0, room_count - 1 do rooms[number] = build_room(number) end
for i = 1, view_length do bases[i] = roll(room_count) end

local function verify(room)
  if not is_slice(room.terrain, room.offset) or sum_creatures(room) ~= room.sum then
    error(("room %d has changed"):format(room.number), 0)
  end
  return room
end

local function load_sheet(number)
  sheets:seek("set", number * SHEET_BYTES)
  if not is_slice(sheets:read(SHEET_BYTES), sheet_offset(number)) then
    error(("sprite sheet %d has changed"):format(number), 0)
  end
end

-- Moves the room's creatures by one frame, and returns what they stand on.
local function play_frame(number)
  local room, ground = verify(rooms[number % room_count]), 0
  if room.number % 4 == 0 then load_sheet(room.number // 4 % sheet_count) end
  for _, creature in ipairs(room) do
    local tile = room.terrain:byte(creature.y * 40 + creature.x + 1)
    creature.x, creature.y = (creature.x + creature.speed) % 40, (creature.y + tile) % 32
    ground = ground + tile
  end
  room.sum = sum_creatures(room)
  return ground
end

local requests = {}

function requests.resume()
  local digest = 0
  for i, base in ipairs(bases) do
    digest = (digest * 31 + play_frame(base) + play_frame(position + i)) & 0xffffffff
  end
  return digest
end

function requests.use(seed)
  math.randomseed(seed or error("use takes a seed", 0))
  position = (position + math.random(-view_length, view_length)) % room_count
  for _ = 1, 16 do
    local number = (position + roll(view_length)) % room_count
    rooms[number] = build_room(number)
  end
  bases[math.random(view_length)] = roll(room_count)
  for _ = 1, 32 do load_sheet(roll(sheet_count)) end
  return position
end

function requests.check()
  local sum = 0
  for number = 0, room_count - 1 do sum = sum + verify(rooms[number]).sum end
  return sum
end

function requests.gc()
  collectgarbage()
  return room_count
end

io.stdout:setvbuf("line")
print("ok ready")
for line in io.lines() do
  local name, seed = line:match("^(%S*)%s*(%d*)")
  local succeeded, digest = false, "unknown request"
  if requests[name] then succeeded, digest = pcall(requests[name], tonumber(seed)) end
  print((succeeded and "ok " or "bad ") .. digest)
end
