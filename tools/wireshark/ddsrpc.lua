-- DDS-RPC for Wireshark: names the RPC parameters of RTPS, and links each reply to its request.
-- See docs/wireshark.md.
--
-- It reads the RTPS message again for itself. The built-in dissector's fields do not say which submessage they are
-- from, and it gives up on some valid XCDR1 payloads.

local ddsrpc = Proto("ddsrpc", "DDS-RPC")

local VENDOR = { wirecall = "\x57\x43", fastdds = "\x01\x0f", cyclone = "\x01\x10" }
local SUBMESSAGE = { pad = 0x01, info_ts = 0x09, info_src = 0x0c, info_dst = 0x0e, data = 0x15, data_frag = 0x16 }
local BUILTIN_WRITER = { publications = "\0\0\3\xc2", subscriptions = "\0\0\4\xc2", participants = "\0\1\0\xc2",
                         type_lookup_replies = "\0\3\1\xc3" }
local PORT_TYPE_UDP = 3
local UNKNOWN_GUID = string.rep("\0", 16)
local UNKNOWN_NUMBER = "\xff\xff\xff\xff\0\0\0\0"

local MEMBER_IDS = 0x10000000  -- A member id is the low 28 bits of a hash.
local RESULT_ID = 0x0784a8b4
local REMOTE_EX_ID = 0x0f8e48f0

local MAX_DISCOVERY_BYTES = 4 * 1024 * 1024
local MAX_IDL_BYTES = 4 * 1024 * 1024

local NOTE_KINDS = { "request", "result", "cancel", "credit", "end", "busy", "leaving" }
local ERRORS = { [0] = "OK", "UNSUPPORTED", "INVALID_ARGUMENT", "OUT_OF_RESOURCES", "UNKNOWN_OPERATION",
                 "UNKNOWN_EXCEPTION" }

-- Fields and preferences ----------------------------------------------------------------------------------------------

local fields = {}

local function declare(kind, name, label, ...) fields[name] = ProtoField[kind]("ddsrpc." .. name, label, ...) end

declare("string", "kind", "Kind")
declare("string", "dialect", "Dialect")
declare("string", "service", "Service")
declare("string", "instance", "Instance")
declare("string", "operation", "Operation")
declare("uint32", "operation_hash", "Operation hash", base.HEX)
declare("uint32", "error", "Remote exception code", base.DEC, ERRORS)
declare("string", "exception", "Raised exception")
declare("framenum", "request_in", "Request in", base.NONE, frametype.REQUEST)
declare("framenum", "reply_in", "Reply in", base.NONE, frametype.RESPONSE)
declare("framenum", "cancel_in", "Cancelled in")
declare("framenum", "repeat_of", "Repeat of")
declare("framenum", "fragment_of", "Fragment of")
declare("relative_time", "time", "Response time")

declare("string", "param", "Parameter")
declare("string", "param.instance_name", "Instance name")
declare("bytes", "param.related_entity", "Related entity")
declare("string", "param.topic_alias", "Topic alias")
declare("bytes", "param.related_guid", "Related GUID")
declare("int64", "param.related_number", "Related sequence number")
declare("uint32", "param.error", "Remote exception code", base.DEC, ERRORS)
declare("bytes", "param.topic_digest", "Topic digest")
declare("uint32", "param.note", "Kind", base.DEC, NOTE_KINDS)
declare("uint32", "param.count", "Count")
declare("relative_time", "param.time_left", "Time left")
declare("string", "param.mapping", "Mapping")
declare("string", "param.interface", "Interface")
declare("string", "param.feed", "Feed")
declare("uint32", "param.state", "State", base.DEC,
        { "Serving", "Paused", "Draining", "Its server has never run", "Its server no longer runs" })
declare("string", "param.idempotent", "Idempotent operations")
declare("uint32", "param.checks_types", "Checks types itself")
declare("uint32", "param.receive_buffer", "Receive buffer, bytes")

ddsrpc.fields = fields

local unanswered = ProtoExpert.new("ddsrpc.unanswered", "No reply to this request is in the capture",
                                   expert.group.SEQUENCE, expert.severity.WARN)
local failed = ProtoExpert.new("ddsrpc.failed", "The call failed or was refused", expert.group.RESPONSE_CODE,
                               expert.severity.NOTE)
ddsrpc.experts = { unanswered, failed }

ddsrpc.prefs.idl_files = Pref.string("IDL files", "", "Files to take names of operations from, separated by ';'")
ddsrpc.prefs.operations = Pref.string("Operation names", "", "Names of operations, separated by commas or spaces")

local frame_number = Field.new("frame.number")
local rtps_messages = Field.new("rtps")
local icmp_type = Field.new("icmp.type")
local icmpv6_type = Field.new("icmpv6.type")

-- What is known of the capture. `start_afresh` empties it.
local names      -- by 32-bit hash and by member id
local vendors    -- by GUID prefix
local endpoints  -- by GUID
local plain      -- by topic: true where a wirecall service has no interface, and so no operations
local pieces     -- of fragmented discovery samples, by identity
local sightings  -- the frame and time of samples that came before their writer's announcement, by identity
local events     -- what each sample means for a call, by identity
local calls      -- by each key that a reply may name them by
local analysed   -- by frame number
local has_gaps, has_seen_all  -- whether the first pass is missing datagrams, and whether it can be relied on

-- Reading bytes -------------------------------------------------------------------------------------------------------

local function has_flag(flags, flag) return bit.band(flags, flag) ~= 0 end

-- Reads `bytes` from the offset `at` up to `stop`. A read past the end gives nil, as do all after it.
local Reader = {}
Reader.__index = Reader

function Reader.new(bytes, at, stop, is_little)
  return setmetatable({ bytes = bytes, at = at, stop = stop, origin = at, is_little = is_little }, Reader)
end

function Reader:left() return math.max(self.stop - self.at, 0) end

function Reader:copy() return Reader.new(self.bytes, self.at, self.stop, self.is_little) end

function Reader:skip(size)
  self.at = self.at + size
  return self.at <= self.stop
end

function Reader:align() self:skip((self.origin - self.at) % 4) end

function Reader:octets(size)
  if self:skip(size) then return self.bytes:sub(self.at - size + 1, self.at) end
  return nil
end

-- The next `size` bytes, or as many as were captured.
function Reader:part(size)
  local part = Reader.new(self.bytes, self.at, math.min(self.at + size, self.stop), self.is_little)
  self:skip(size)
  return part
end

function Reader:big_endian(size)
  local octets = self:octets(size)
  return octets and self.is_little and octets:reverse() or octets
end

function Reader:uint(size)
  local octets = self:big_endian(size)
  if not octets then return nil end
  local value = 0
  for i = 1, size do value = value * 256 + octets:byte(i) end
  return value
end

function Reader:u32()
  self:align()
  return self:uint(4)
end

function Reader:string()
  local size = self:u32()
  local text = size and self:octets(size)
  return text and text:sub(-1) == "\0" and text:sub(1, -2) or nil
end

function Reader:strings()
  local list = {}
  for i = 1, math.min(self:u32() or 0, self:left()) do
    list[i] = self:string()
    if not list[i] then break end
  end
  return list
end

-- As eight big-endian bytes, since a Lua number cannot hold it.
function Reader:sequence_number()
  local high, low = self:big_endian(4), self:big_endian(4)
  return low and high .. low
end

-- A GUID and a sequence number, as one string of 24 bytes.
function Reader:identity()
  local guid, number = self:octets(16), self:sequence_number()
  return number and guid .. number
end

-- Text from a packet, such that it cannot pass for columns, lines or terminal commands.
local function printable(text)
  return (text:gsub("[^ -~]", function(char) return string.format("\\x%02x", char:byte()) end))
end

-- Names and their hashes ----------------------------------------------------------------------------------------------

local MD5_SHIFTS = { { 7, 12, 17, 22 }, { 5, 9, 14, 20 }, { 4, 11, 16, 23 }, { 6, 10, 15, 21 } }
local MD5_SINES = {}
for i = 0, 63 do MD5_SINES[i] = math.floor(math.abs(math.sin(i + 1)) * 2 ^ 32) end

-- What a step of that round mixes in, and which word of the block.
local function md5_mix(round, step, b, c, d)
  if round == 1 then return bit.bor(bit.band(b, c), bit.band(bit.bnot(b), d)), step end
  if round == 2 then return bit.bor(bit.band(d, b), bit.band(bit.bnot(d), c)), 5 * step + 1 end
  if round == 3 then return bit.bxor(b, c, d), 3 * step + 5 end
  return bit.bxor(c, bit.bor(b, bit.bnot(d))), 7 * step
end

-- DDS-RPC's HASH: the first word of the MD5 digest (RFC 1321), which Wireshark does not offer to Lua.
local function hash_of(name)
  local padded = name .. "\x80" .. string.rep("\0", (55 - #name) % 64) .. UInt64.new(8 * #name):encode(true)
  local input = Reader.new(padded, 0, #padded, true)
  local state = { 0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476 }
  while input:left() > 0 do
    local words = {}
    for i = 0, 15 do words[i] = input:u32() end
    local a, b, c, d = state[1], state[2], state[3], state[4]
    for step = 0, 63 do
      local round = math.floor(step / 16) + 1
      local mixed, word = md5_mix(round, step, b, c, d)
      local sum = (a + mixed + MD5_SINES[step] + words[word % 16]) % 0x100000000
      a, b, c, d = d, (b + bit.rol(sum, MD5_SHIFTS[round][step % 4 + 1])) % 0x100000000, b, c
    end
    for i, word in ipairs({ a, b, c, d }) do state[i] = (state[i] + word) % 0x100000000 end
  end
  return state[1]
end

-- The first name for a hash stays, so the preferences win over the capture.
local function learn_name(hashed, shown)
  local hash = hash_of(hashed)
  for _, key in ipairs({ hash, hash % MEMBER_IDS }) do names[key] = names[key] or printable(shown or hashed) end
end

local function name_of(hash) return names[hash] or string.format("0x%08x", hash) end

-- Basic hashes the scoped or the short name; Enhanced and Fast DDS each make a member name of it.
local function learn_exception(scoped, short)
  for _, hashed in ipairs({ scoped, short, short:lower() .. "_ex", scoped:gsub("::", "_") .. "_ex" }) do
    learn_name(hashed, scoped)
  end
end

-- Strings go too, since they may hold braces or what looks like a comment.
local function without_comments(text)
  local closers, kept, at = { ["//"] = "\n", ["/*"] = "*/" }, {}, 1
  while at <= #text do
    local start = text:find('["/]', at) or #text + 1
    kept[#kept + 1] = text:sub(at, start - 1)
    local closer = text:sub(start, start) == '"' and '"' or closers[text:sub(start, start + 1)]
    local _, stop = text:find(closer or "/", closer and start + 1 or start, true)
    at = (stop or #text) + 1
  end
  return table.concat(kept, " ")
end

-- No grammar is needed: a word that is wrongly taken for a name has a hash that no call has.
local function learn_idl(text)
  text = without_comments(text)
  for name in text:gmatch("%f[%w_]_?([%a][%w_]*)%s*%(") do learn_name(name) end
  for declaration in text:gmatch("%f[%w_]attribute%s([^;]*)") do
    for name in declaration:gmatch("%a[%w_]*") do
      learn_name("get_attribute_" .. name)
      learn_name("set_attribute_" .. name)
    end
  end
  local scopes = {}
  for head, mark in (text .. ";"):gmatch("([^{};]*)([{};])") do
    if mark == "{" then
      local exception = head:match("%f[%w_]exception%s+_?([%w_]+)")
      local scope = head:match("%f[%w_]module%s+_?([%w_]+)") or head:match("%f[%w_]interface%s+_?([%w_]+)")
      if exception then learn_exception(table.concat(scopes) .. exception, exception) end
      scopes[#scopes + 1] = scope and scope .. "::" or ""
    elseif mark == "}" then
      table.remove(scopes)
    end
  end
end

local function learn_preferences()
  for name in ddsrpc.prefs.operations:gmatch("[^%s,;]+") do learn_name(name) end
  for path in ddsrpc.prefs.idl_files:gmatch("[^;%s][^;]*") do
    local file = io.open(path, "rb")
    local text = file and file:read(MAX_IDL_BYTES)
    if file then file:close() end
    if text then
      learn_idl(text)
    else
      report_failure("DDS-RPC: cannot read " .. path .. "; correct the preference ddsrpc.idl_files")
    end
  end
end

-- A complete TypeObject holds its members' names as CDR strings, and their hashes say which ones are operations.
local function learn_type_objects(payload)
  while payload:left() > 0 do
    local size = payload:copy():u32()
    local name = size and size <= 257 and payload:copy():string()
    if name and name:find("^[%a_][%w_:]*$") then learn_name(name) end
    payload:skip(4)
  end
end

-- Parameters ----------------------------------------------------------------------------------------------------------

local function show_texts(tree, range, field, texts)
  for _, text in ipairs(texts) do tree:add(field, range, printable(text)) end
end

local function show_number(tree, range, field, number)
  if number then tree:add(field, range, number) end
end

local function shows_text(name)
  return function(tree, range, value) show_texts(tree, range, fields[name], { value:string() }) end
end

local function shows_number(name)
  return function(tree, range, value) show_number(tree, range, fields[name], value:u32()) end
end

local function shows_bytes(name, size)
  return function(tree, range, value)
    if value:left() >= size then tree:add(fields[name], range:range(4, size)) end
  end
end

local function show_aliases(tree, range, value)
  show_texts(tree, range, fields["param.topic_alias"], value:strings())
end

local function show_identity(tree, range, value)
  local identity = value:identity()
  if not identity then return end
  local number = identity:sub(17)
  tree:add(fields["param.related_guid"], range:range(4, 16))
  local item = tree:add(fields["param.related_number"], range:range(20, 8), Int64.decode(number, false))
  if number == UNKNOWN_NUMBER then item:set_text("Related sequence number: unknown") end
end

local function show_note(tree, range, value)
  show_number(tree, range, fields["param.note"], value:u32())
  show_number(tree, range, fields["param.count"], value:u32())
  local seconds, fraction = value:u32(), value:u32()
  if not fraction or seconds >= 0x7fffffff then return end
  tree:add(fields["param.time_left"], range:range(12, 8), NSTime.new(seconds, math.floor(fraction / 2 ^ 32 * 1e9)))
end

local function show_service(tree, range, value)
  show_texts(tree, range, fields["param.interface"], value:strings())
  show_texts(tree, range, fields["param.feed"], value:strings())
  if value:left() < 4 then return end  -- version 0.1.0 ends here
  show_number(tree, range, fields["param.state"], value:u32())
  show_texts(tree, range, fields["param.idempotent"], { value:string() })
end

-- Ids from 0x8000 on mean what each vendor likes, so they count only from that `vendor`, or with that `size`.
local PARAMETERS = {
  [0x0005] = { key = "topic" },
  [0x0007] = { key = "type" },
  [0x002c] = { key = "user_data" },
  [0x005a] = { key = "guid" },
  [0x0080] = { name = "PID_SERVICE_INSTANCE_NAME", key = "instance", show = shows_text("param.instance_name") },
  [0x0081] = { name = "PID_RELATED_ENTITY_GUID", show = shows_bytes("param.related_entity", 16) },
  [0x0082] = { name = "PID_TOPIC_ALIASES", show = show_aliases },
  [0x0083] = { name = "PID_RELATED_SAMPLE_IDENTITY", key = "related", show = show_identity },
  [0x800f] = { name = "PID_LEGACY_RELATED_SAMPLE_IDENTITY", key = "legacy_related", size = 24, show = show_identity },
  [0x8400] = { name = "PID_HAS_MORE_REPLIES", vendor = VENDOR.fastdds },
  [0x9000] = { name = "PID_WIRECALL_REMOTE_EXCEPTION", key = "error", vendor = VENDOR.wirecall,
               show = shows_number("param.error") },
  [0x9001] = { name = "PID_WIRECALL_TOPIC_DIGEST", vendor = VENDOR.wirecall,
               show = shows_bytes("param.topic_digest", 64) },
  [0x9002] = { name = "PID_WIRECALL_CALL_NOTE", key = "note", vendor = VENDOR.wirecall, show = show_note },
  [0x9003] = { name = "PID_WIRECALL_MAPPING", key = "mapping", vendor = VENDOR.wirecall,
               show = shows_text("param.mapping") },
  [0x9004] = { name = "PID_WIRECALL_TYPE_INFORMATION", vendor = VENDOR.wirecall },
  [0x9005] = { name = "PID_WIRECALL_SERVICE", key = "service", vendor = VENDOR.wirecall, show = show_service },
  [0x9006] = { name = "PID_WIRECALL_CHECKS_TYPES", vendor = VENDOR.wirecall,
               show = shows_number("param.checks_types") },
  [0x9007] = { name = "PID_WIRECALL_RECEIVE_BUFFER", vendor = VENDOR.wirecall,
               show = shows_number("param.receive_buffer") },
}

-- Adds those that we know to `list`, in order and by key. Returns whether it came to the sentinel.
local function read_parameters(input, vendor, list)
  while true do
    local id, size = input:uint(2), input:uint(2)
    if id == 0x0001 then return true end
    if not size or size > input:left() then return false end
    local value, known = input:part(size), PARAMETERS[id]
    if known and (known.vendor or vendor) == vendor and (known.size or size) == size then
      if known.name then list[#list + 1] = { id = id, value = value } end
      if known.key then list[known.key] = value end
    end
  end
end

-- Applies a method of Reader to a parameter, which may be absent.
local function value_of(parameter, method, ...) return parameter and Reader[method](parameter:copy(), ...) end

-- RTPS messages -------------------------------------------------------------------------------------------------------

-- Reads the encapsulation (XTypes 7.6.3.1.2), and returns a reader of the members behind it.
local function open_payload(input)
  local header = input:octets(4)
  if not header then return nil end
  local payload, id = input:copy(), header:byte(2)
  payload.is_little = id % 2 == 1
  payload.form = ({ [0x02] = "mutable1", [0x08] = "delimited", [0x0a] = "mutable2" })[id - id % 2]
  if payload.form == "delimited" then payload:skip(4) end
  return payload
end

local function is_mutable(payload) return payload.form == "mutable1" or payload.form == "mutable2" end

-- A DATA or DATA_FRAG. It has a `payload` only if that starts here.
local function read_sample(body, is_fragment, flags, route)
  local sample = { at = body.at - 4, stop = body.stop, vendor = route.vendor, to = route.to, parameters = {} }
  body:skip(2)
  local to_inline_qos = body:uint(2)
  local rest = body:copy()
  local reader, writer, number = body:octets(4), body:octets(4), body:sequence_number()
  if not number then return nil end
  sample.writer, sample.reader = route.from .. writer, route.to and route.to .. reader
  sample.identity = sample.writer .. number
  sample.is_builtin = writer:byte(4) >= 0x40

  if is_fragment then
    local first, count, size, total = body:uint(4), body:uint(2), body:uint(2), body:uint(4)
    if not total or first == 0 then return nil end
    sample.fragment = { offset = (first - 1) * size, size = count * size, total = total }
  end
  rest:skip(to_inline_qos)
  if has_flag(flags, 0x02) and not read_parameters(rest, route.vendor, sample.parameters) then return sample end
  -- Otherwise it has only a key: an instance is going.
  if has_flag(flags, 0x04) == is_fragment then return sample end
  if is_fragment then sample.fragment.data = rest:copy() end
  if not is_fragment or sample.fragment.offset == 0 then sample.payload = open_payload(rest) end
  return sample
end

local function read_samples(bytes)
  local samples, input = {}, Reader.new(bytes, 0, #bytes)
  if input:octets(5) ~= "RTPS\2" or not input:skip(1) then return samples end
  local route = { vendor = input:octets(2), from = input:octets(12) }
  while input:left() >= 4 do
    local id, flags = input:uint(1), input:uint(1)
    input.is_little = has_flag(flags, 0x01)
    local size = input:uint(2)
    if size == 0 and id ~= SUBMESSAGE.pad and id ~= SUBMESSAGE.info_ts then size = input:left() end
    local body = input:part(size)
    if id == SUBMESSAGE.info_dst then
      route.to = body:octets(12)
    elseif id == SUBMESSAGE.info_src then
      body:skip(6)
      route.vendor, route.from = body:octets(2), body:octets(12)
      if not route.from then break end
    elseif id == SUBMESSAGE.data or id == SUBMESSAGE.data_frag then
      samples[#samples + 1] = read_sample(body, id == SUBMESSAGE.data_frag, flags, route)
    end
  end
  return samples
end

-- Discovery -----------------------------------------------------------------------------------------------------------

-- The whole payload, once this sample completes it. Of a call only the start is needed, so this is for discovery.
local function reassemble(sample)
  local fragment = sample.fragment
  if not fragment then return sample.payload and sample.payload:copy() end
  if not fragment.data or fragment.total > MAX_DISCOVERY_BYTES then return nil end
  local size = math.min(fragment.size, fragment.total - fragment.offset)
  local data = size > 0 and fragment.data:copy():octets(size)
  if not data then return nil end

  local held = pieces[sample.identity] or { starts = {}, joined = {}, size = 0 }
  pieces[sample.identity] = held
  held.starts[fragment.offset] = data
  -- A repair may be cut differently, and overlap what has been joined.
  if fragment.offset < held.size and fragment.offset + size > held.size then
    held.starts[held.size] = data:sub(held.size - fragment.offset + 1)
  end
  while held.starts[held.size] do
    held.joined[#held.joined + 1] = held.starts[held.size]
    held.size = held.size + #held.starts[held.size]
  end
  if held.size < fragment.total then return nil end
  pieces[sample.identity] = nil
  return open_payload(Reader.new(table.concat(held.joined), 0, held.size))
end

local TOPIC_PATTERNS = {
  { "^rq(/.*)Request$", "request", "ros2" }, { "^rr(/.*)Reply$", "reply", "ros2" },
  { "^(.*)_Request$", "request" }, { "^(.*)_Reply$", "reply" },
}
local TYPE_PATTERNS = { request = "_Request_?$", reply = "_Reply$" }

-- The service, the role and, if the name gives it away, the mapping.
local function interpret_names(topic, type_name)
  for _, pattern in ipairs(TOPIC_PATTERNS) do
    local service = topic:match(pattern[1])
    if service then return service, pattern[2], pattern[3] end
  end
  for role, pattern in pairs(TYPE_PATTERNS) do
    if type_name:find(pattern) then return topic, role end
  end
  return topic
end

local function learn_endpoint(list)
  local guid, topic = value_of(list.guid, "octets", 16), value_of(list.topic, "string")
  if not guid or not topic then return end
  local service, role, implied_mapping = interpret_names(topic, value_of(list.type, "string") or "")
  local mapping = value_of(list.mapping, "string")
  local user_data = list.user_data and value_of(list.user_data, "octets", list.user_data:left()) or ""
  local has_pair_id = user_data:find("clientid=", 1, true) or user_data:find("serviceid=", 1, true)
  endpoints[guid] = { topic = topic, service = service, role = role, mapping = mapping or implied_mapping,
                      instance = value_of(list.instance, "string"), has_ros2_header = has_pair_id and not mapping }

  local note = list.service and list.service:copy()
  local interfaces = note and note:strings() or {}
  for _, feed in ipairs(note and note:strings() or {}) do learn_name(feed) end
  if note then plain[topic] = #interfaces == 0 end
end

local function is_announcement(sample)
  local entity = sample.writer:sub(13)
  return entity == BUILTIN_WRITER.publications or entity == BUILTIN_WRITER.subscriptions
      or entity == BUILTIN_WRITER.participants
end

local function analyse_builtin(sample)
  local has_types = sample.writer:sub(13) == BUILTIN_WRITER.type_lookup_replies
  local payload = (has_types or is_announcement(sample)) and reassemble(sample)
  if not payload then return end
  if has_types then return learn_type_objects(payload) end
  local list = {}
  read_parameters(payload, sample.vendor, list)
  learn_endpoint(list)
end

-- Payloads of calls ---------------------------------------------------------------------------------------------------

-- The id of a mutable struct's first member, and a reader of its value. A call's types have one member present.
local function first_member(input, form)
  if form == "mutable2" then
    local size, header = input:u32(), input:u32()
    if not header or size == 0 then return nil end
    -- With the length codes above 4, the length is part of the value.
    if math.floor(header / MEMBER_IDS) % 8 == 4 then input:skip(4) end
    return header % MEMBER_IDS, input
  end
  local id = input:uint(2)
  if not input:skip(2) or id % 0x4000 == 0x3f02 then return nil end
  if id % 0x4000 ~= 0x3f01 then return id % 0x4000, input end
  id = input:u32()
  input:skip(4)
  return id and id % MEMBER_IDS, input
end

local function read_mutable_reply(payload)
  local id, value = first_member(payload:copy(), payload.form)
  if id == REMOTE_EX_ID then return { error = value:u32() } end
  local outcome = id and first_member(value, payload.form)
  return { hash = id, exception = outcome ~= RESULT_ID and outcome or nil }
end

-- A union that another stack made appendable has its length before its label, in XCDR2.
local function read_label(input, payload)
  if payload.form == "delimited" then
    input:align()
    local size = input:copy():u32()
    if size and size >= 4 and size <= input:left() - 4 and size >= input:left() - 7 then input:skip(4) end
  end
  return input:u32()
end

local function read_basic_request(payload)
  local input = payload:copy()
  local identity, instance = input:identity(), input:string()
  if not instance or #instance > 256 or is_mutable(payload) then return nil end
  return { key = identity, instance = instance, hash = read_label(input, payload) }
end

local function read_basic_reply(payload)
  local input = payload:copy()
  local reply = { key = input:identity(), error = input:u32() }
  if reply.error == 0 then
    reply.hash = read_label(input, payload)
    local outcome = read_label(input, payload)
    reply.exception = outcome ~= 0 and outcome or nil
  end
  return reply
end

-- rmw_cyclonedds: a client's id and a counter. They are unique only within a process.
local function ros2_header_key(payload, endpoint)
  local input = payload:copy()
  local id, number = input:big_endian(8), input:big_endian(8)
  return number and "ros2" .. id .. number .. (endpoint.service or "")
end

-- Pairing -------------------------------------------------------------------------------------------------------------

local function related_identity(sample)
  local identity = value_of(sample.parameters.related or sample.parameters.legacy_related, "identity")
  -- Some versions of Fast DDS relate a sample to itself when it has no relation.
  if identity and identity:sub(1, 16) ~= UNKNOWN_GUID and identity ~= sample.identity then return identity end
  return nil
end

-- Callers may choose the same key, so the one that a sample goes to comes first.
local function find_call(key, caller) return key and (caller and calls[key .. caller] or calls[key]) end

local function file_call(call, key, caller) calls[key], calls[key .. caller] = call, call end

-- Discovery may be missing from the capture, and topics may have any names, so the sample's own marks come first.
local function kind_of(sample, writer, reader)
  local note = NOTE_KINDS[value_of(sample.parameters.note, "u32")]
  if note then return note end
  local role, related = writer.role or reader.role, related_identity(sample)
  if related then return (role == "request" or related:sub(17) == UNKNOWN_NUMBER) and "request" or "reply" end
  if role then return role end
  local header = sample.payload:copy():identity()
  if header == sample.identity and read_basic_request(sample.payload) then return "request" end
  local call = find_call(header, sample.to)
  return call and call.dialect == "basic" and "reply" or nil
end

local function dialect_of_request(sample, writer, reader)
  local mapping, related = writer.mapping or reader.mapping, related_identity(sample)
  if mapping == "ros2" then
    local has_header = sample.vendor == VENDOR.cyclone or vendors[sample.to] == VENDOR.cyclone
        or writer.has_ros2_header or reader.has_ros2_header
    return has_header and not related and "ros2-cyclonedds" or "ros2-fastrtps"
  end
  if mapping then return mapping end
  if is_mutable(sample.payload) then return sample.vendor == VENDOR.fastdds and "fastdds" or "enhanced" end
  return not related and read_basic_request(sample.payload) and "basic" or "enhanced"
end

local function analyse_request(event, sample, writer, reader)
  local endpoint = writer.topic and writer or reader
  local call = { request = event, dialect = dialect_of_request(sample, writer, reader), service = endpoint.service,
                 topic = endpoint.topic, instance = reader.instance }
  local caller, related = sample.writer:sub(1, 12), related_identity(sample)
  event.call = call

  file_call(call, sample.identity, caller)
  -- Fast DDS and ROS 2 callers name their reply reader, and get that back in place of their writer.
  if related and related:sub(17) == UNKNOWN_NUMBER then related = related:sub(1, 16) .. sample.identity:sub(17) end
  if related then file_call(call, related, caller) end

  if call.dialect == "basic" then
    local header = read_basic_request(sample.payload)
    if not header then return end
    file_call(call, header.key, caller)
    call.hash, call.instance = header.hash, header.instance ~= "" and header.instance or call.instance
  elseif call.dialect == "ros2-cyclonedds" then
    local key = ros2_header_key(sample.payload, endpoint)
    if key then file_call(call, key, caller) end
  elseif is_mutable(sample.payload) then
    call.hash = first_member(sample.payload:copy(), sample.payload.form)
  end
end

-- What a reply says of itself: the `key` of its call, and any of `hash`, `error` and `exception`.
local function read_reply(sample, endpoint)
  local payload, related = sample.payload, related_identity(sample)
  if endpoint.mapping == "ros2" and not related then return { key = ros2_header_key(payload, endpoint) } end
  if not related then return read_basic_reply(payload) end
  local reply = is_mutable(payload) and read_mutable_reply(payload) or {}
  reply.key = related
  reply.error = value_of(sample.parameters.error, "u32") or reply.error
  return reply
end

local function analyse_answer(event, sample, writer, reader)
  local endpoint = writer.topic and writer or reader
  local has_value = event.kind == "reply" or event.kind == "result"
  local reply = has_value and read_reply(sample, endpoint) or { key = related_identity(sample) }
  -- Where the request is missing, the reply's own knowledge stands in.
  local call = find_call(reply.key, sample.to)
      or { service = endpoint.service, dialect = endpoint.mapping, hash = reply.hash }
  event.call, event.instance = call, writer.instance
  event.error = has_value and (reply.error or 0) or nil
  event.exception = reply.hash == call.hash and reply.exception or nil
  call.reply = call.reply or event
end

local function analyse_control(event, sample, writer)
  local call = find_call(related_identity(sample), sample.writer:sub(1, 12)) or { service = writer.service }
  event.call = call
  if event.kind == "cancel" then call.cancel = call.cancel or event end
end

local FROM_CALLER = { request = analyse_request, cancel = analyse_control, credit = analyse_control }

local function analyse(sample, pinfo)
  vendors[sample.writer:sub(1, 12)] = sample.vendor
  if sample.is_builtin then return analyse_builtin(sample) end
  if not sample.payload or events[sample.identity] then return end
  local writer, reader = endpoints[sample.writer] or {}, endpoints[sample.reader] or {}
  local kind = kind_of(sample, writer, reader)
  -- Relative, since a number of seconds since 1970 has no room for nanoseconds.
  local event = sightings[sample.identity] or { frame = pinfo.number, time = pinfo.rel_ts }
  if not kind then
    -- Its reader cannot have taken it either, so it will come again.
    if not writer.topic then sightings[sample.identity] = event end
    return
  end
  event.kind = kind
  events[sample.identity] = event
  local analyse_kind = FROM_CALLER[kind] or analyse_answer
  analyse_kind(event, sample, writer, reader)
end

-- Display -------------------------------------------------------------------------------------------------------------

-- The start of a plain request is no hash, and only a wirecall service says whether it has operations.
local function has_operation(call) return call.hash and (names[call.hash] or not plain[call.topic]) end

local function interval(from, to)
  local nanoseconds = math.floor((to - from) * 1e9 + 0.5)
  local fraction = math.fmod(nanoseconds, 1000000000)
  return NSTime.new(math.fmod((nanoseconds - fraction) / 1e9, 2 ^ 31), fraction)
end

local function add_derived(tree, name, value)
  if value then tree:add(fields[name], value):set_generated() end
end

local function show_outcome(tree, event)
  add_derived(tree, "error", event.error)
  if event.kind == "busy" or event.kind == "leaving" then
    if event.call.request then tree:add_proto_expert_info(failed) end
  elseif event.error and event.error ~= 0 then
    tree:add_proto_expert_info(failed)
    return ": " .. (ERRORS[event.error] or "error " .. event.error)
  elseif event.exception and has_operation(event.call) then
    add_derived(tree, "exception", name_of(event.exception))
    return " raises " .. name_of(event.exception)
  end
  return ""
end

local function show_links(tree, event, pinfo)
  local call = event.call
  if event.kind == "request" then
    add_derived(tree, "reply_in", call.reply and call.reply.frame)
    add_derived(tree, "cancel_in", call.cancel and call.cancel.frame)
    -- In the first pass the reply may be yet to come.
    local is_unanswered = pinfo.visited and has_seen_all and not call.reply
    if is_unanswered and event.frame == pinfo.number then tree:add_proto_expert_info(unanswered) end
  elseif call.request then
    add_derived(tree, "request_in", call.request.frame)
    local is_answer = FROM_CALLER[event.kind] == nil and event.frame == pinfo.number
    add_derived(tree, "time", is_answer and interval(call.request.time, event.time))
  end
end

-- Returns a summary.
local function show_event(tree, event, sample, pinfo)
  local call = event.call
  local operation = has_operation(call) and name_of(call.hash)
  local service = call.service and printable(call.service)
  local instance = event.instance or call.instance
  local kind = sample.payload and event.kind or "fragment"
  add_derived(tree, "kind", kind)
  add_derived(tree, "dialect", call.dialect and printable(call.dialect))
  add_derived(tree, "service", service)
  add_derived(tree, "instance", instance and printable(instance))
  add_derived(tree, "operation", operation)
  add_derived(tree, "operation_hash", operation and call.hash)

  local subject = operation or service
  local summary = subject and kind .. " " .. subject or kind
  if not sample.payload then
    add_derived(tree, "fragment_of", event.frame)
    return summary
  end
  summary = summary .. show_outcome(tree, event)
  show_links(tree, event, pinfo)
  if event.frame == pinfo.number then return summary end
  add_derived(tree, "repeat_of", event.frame)
  return summary .. " (repeat)"
end

local function show_parameters(tree, message, parameters)
  for _, parameter in ipairs(parameters) do
    local known, value = PARAMETERS[parameter.id], parameter.value
    local range = message:range(value.at - 4, value:left() + 4)
    local item = tree:add(fields.param, range, known.name)
    item:append_text(string.format(" (0x%04x)", parameter.id))
    if known.show then known.show(item, range, value:copy()) end
  end
end

-- Returns a summary, if the sample belongs to a call.
local function show_sample(root, message, sample, pinfo)
  if sample.payload and is_announcement(sample) then
    read_parameters(sample.payload:copy(), sample.vendor, sample.parameters)
  end
  local event = (sample.payload or sample.fragment) and events[sample.identity]
  if not event and #sample.parameters == 0 then return nil end
  local tree = root:add(ddsrpc, message:range(sample.at, sample.stop - sample.at))
  local summary = event and show_event(tree, event, sample, pinfo)
  tree:append_text(", " .. (summary or "parameters"))
  show_parameters(tree, message, sample.parameters)
  return summary
end

-- Entry points --------------------------------------------------------------------------------------------------------

local function dissected_messages()
  local messages = {}
  -- An ICMP error quotes a datagram that was not delivered.
  if icmp_type() or icmpv6_type() then return messages end
  for _, found in ipairs({ rtps_messages() }) do
    local size = math.min(found.len, found.source:len() - found.offset)
    if size > 0 then messages[#messages + 1] = found.source:range(found.offset, size) end
  end
  return messages
end

-- Without a filter, the first pass of `tshark -2` has no fields, so the UDP header is looked for by its ports.
local function analyse_undissected(frame, pinfo)
  if pinfo.port_type ~= PORT_TYPE_UDP then return end
  local bytes = frame:bytes():raw()
  local ports = UInt64.new(pinfo.src_port * 0x10000 + pinfo.dst_port):encode(false):sub(5)
  local start = bytes:find(ports, 1, true)
  if not start then has_gaps = true end  -- IP has reassembled it, out of our reach.
  while start and bytes:sub(start + 8, start + 11) ~= "RTPS" do start = bytes:find(ports, start + 1, true) end
  if not start then return end
  local size = Reader.new(bytes, start + 3, #bytes):uint(2)
  for _, sample in ipairs(read_samples(bytes:sub(start + 8, start + size - 1))) do analyse(sample, pinfo) end
  analysed[pinfo.number] = true
end

local function start_afresh()
  names, vendors, endpoints, plain, pieces = {}, {}, {}, {}, {}
  sightings, events, calls, analysed = {}, {}, {}, {}
  has_gaps, has_seen_all = false, true
  learn_preferences()
end

ddsrpc.init = start_afresh

function ddsrpc.dissector(frame, pinfo, root)
  if not frame_number() then
    if not pinfo.visited then analyse_undissected(frame, pinfo) end
    return
  end
  -- A first pass with gaps would make answered requests look unanswered, so it is given up.
  if has_gaps then
    start_afresh()
    has_seen_all = false
  end
  local summaries = {}
  for _, message in ipairs(dissected_messages()) do
    for _, sample in ipairs(read_samples(message:bytes():raw())) do
      if not analysed[pinfo.number] then analyse(sample, pinfo) end
      summaries[#summaries + 1] = show_sample(root, message, sample, pinfo)
    end
  end
  analysed[pinfo.number] = true
  if #summaries > 0 then pinfo.cols.info:prepend("[" .. table.concat(summaries, ", ") .. "] ") end
end

register_postdissector(ddsrpc)
