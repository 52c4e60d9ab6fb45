-- A Wireshark dissector for ORP, whose wire format is in docs/orp-wire.md.
-- Usage: wireshark -X lua_script:orp.lua

local orp = Proto("orp", "ORP Routing Protocol")

local PORT = 6540
local MAX_8, MAX_16, MAX_32 = 0xff, 0xffff, 0xffffffff

local TYPES = {
    "Hello", "Welcome", "New Node", "NT Request", "NT Reply",
    "Route Request", "Route Reply", "Route Error", "Route Update", "Probe",
}
local HELLO_KINDS = { [0] = "periodic", "joining", "asks for an answer", "answer" }
local WELCOME_KINDS = { [0] = "from a neighbour", "from two hops away" }
local REQUEST_KINDS = { [0] = "directed", "pruned flood", "full flood", "standing flood" }
local ERROR_KINDS = { [0] = "link", "destination" }
local STATUSES = { [0] = "heard one way", "own address", "good", "fair", "poor" }
local COSTS = { false, 10, 11, 13, 15, 18, 22, 28, 36, 48, 65, 90, 130, 200, 300 }
local UNGRADED_COSTS = { false, 10, 13, 28 }
local PRUNED_FLOOD, FULL_FLOOD = 1, 2
local WANTS_FURTHER, RANKED, GRADED = 4, 8, 8
local FAR, HAS_OFFER = 3, 16

-- The fields, by their filter names without "orp.".
local fields = {}
local function define(kind, name, ...)
    fields[name] = ProtoField[kind]("orp." .. name, ...)
end

define("uint8", "type", "Type", base.DEC, TYPES)
define("uint8", "flags", "Flags", base.HEX)
define("uint8", "hello.kind", "Kind", base.DEC, HELLO_KINDS, 3)
define("uint8", "welcome.kind", "Kind", base.DEC, WELCOME_KINDS, 1)
define("uint8", "request.kind", "Kind", base.DEC, REQUEST_KINDS, 3)
define("uint8", "error.kind", "About", base.DEC, ERROR_KINDS)
define("bool", "wants_further", "Wants further routes", 8, nil, WANTS_FURTHER)
define("ipv4", "sender", "Sender (base address)")
define("uint16", "seq", "Sequence number")
define("uint32", "interval", "Hello interval in milliseconds")
define("ipv4", "neighbour", "Neighbour")
define("uint8", "neighbour.status", "Status", base.DEC, STATUSES)
define("uint16", "neighbour.cost", "Cost")
define("uint16", "neighbour.seq", "Offered sequence number")
define("ipv4", "new_node", "New node")
define("ipv4", "welcomer", "Welcoming node")
define("ipv4", "entry", "Entry")
define("uint16", "id", "ID")
define("uint8", "radius", "Radius")
define("uint8", "hops", "Hops")
define("uint16", "rank", "Rank")
define("uint16", "bound_rank", "Rank to beat, with the number before")
define("uint16", "step", "Step")
define("ipv4", "originator", "Originator")
define("ipv4", "source", "Source of the data")
define("ipv4", "destination", "Destination")
define("uint16", "needed_seq", "Sequence number needed")
define("ipv4", "reporter", "Reporter")
define("ipv4", "lost", "Lost neighbour")
for _, name in ipairs({ "path", "ahead", "route", "back", "further" }) do
    define("ipv4", name, "Node")
end
for name, title in pairs({
    neighbour = "Neighbours", entry = "Entries", path = "Path so far", ahead = "Ahead",
    route = "Route to the destination", back = "Way back", further = "Further route",
    further_routes = "Further routes",
}) do
    define("uint8", name .. ".count", title)
end
orp.fields = fields

local malformed = ProtoExpert.new("orp.malformed", "Malformed ORP message",
    expert.group.MALFORMED, expert.severity.ERROR)
local truncated = ProtoExpert.new("orp.truncated", "The capture holds only part of the message",
    expert.group.UNDECODED, expert.severity.NOTE)
orp.experts = { malformed, truncated }

local function dotted(address)
    local function byte(shift) return bit.band(bit.rshift(address, shift), 0xff) end
    return string.format("%d.%d.%d.%d", byte(24), byte(16), byte(8), byte(0))
end

local function bracketed(addresses)
    local texts = {}
    for i, address in ipairs(addresses) do texts[i] = dotted(address) end
    return "[" .. table.concat(texts, " ") .. "]"
end

-- Reads one message from front to back, and collects the words of its Info column. The first
-- fault ends the reading: it is raised as a table, to tell it from an error in this script.
local Reader = {}
Reader.__index = Reader

local function require_that(condition, reason, ...)
    if not condition then error({ expert = malformed, text = reason:format(...) }) end
end

function Reader:say(format, ...)
    self.words[#self.words + 1] = format:format(...)
end

function Reader:take(length)
    local start = self.offset
    require_that(start + length <= self.tvb:reported_len(), "cut short")
    if start + length > self.tvb:len() then
        error({ expert = truncated, text = "the rest was not captured" })
    end
    self.offset = start + length
    return self.tvb(start, length)
end

function Reader:since(start)
    return self.tvb(start, self.offset - start)
end

-- Returns a number and its bytes.
function Reader:varint(name, max)
    local start, value = self.offset, 0
    repeat
        local byte = self:take(1):uint()
        value = value * 128 + byte % 128
        require_that(value <= max, "%s is too large", name)
    until byte < 128
    return value, self:since(start)
end

function Reader:number(tree, name, max)
    local value, range = self:varint(name, max)
    return value, tree:add(fields[name], range, value)
end

local function add_address(tree, name, range, address)
    return tree:add(fields[name], range, Address.ip(dotted(address)))
end

local function add_node(tree, name, range, address)
    local item = add_address(tree, name, range, address)
    local first = bit.rshift(address, 24)
    local multicast = first >= 224 and first <= 239
    require_that(address ~= 0 and address ~= MAX_32 and first ~= 127 and not multicast,
        "%s is not a node's address", dotted(address))
    return address, item
end

function Reader:address(tree, name)
    local value, range = self:varint(name, MAX_32)
    return add_node(tree, name, range, bit.bxor(value, self.sender) % (MAX_32 + 1)) -- bxor is signed
end

-- Calls read_item with the list's subtree, once for each item. Returns the length and the subtree.
function Reader:list(tree, name, read_item)
    local start = self.offset
    local count, subtree = self:number(tree, name .. ".count", MAX_8)
    for _ = 1, count do read_item(subtree) end
    subtree:set_len(self.offset - start)
    return count, subtree
end

function Reader:route(tree, name)
    local route, seen = {}, {}
    local _, subtree = self:list(tree, name, function(list)
        local address = self:address(list, name)
        require_that(not seen[address], "%s comes twice in a route", dotted(address))
        route[#route + 1], seen[address] = address, true
    end)
    subtree:append_text(" " .. bracketed(route))
    return route
end

-- Adds an address that the message implies, so that filters can name it.
function Reader:implied(tree, name, address)
    add_address(tree, name, self.tvb(0, 0), address):set_generated()
end

-- Each returns the address, its item, its status, its cost, and the number that it offers plus one.
function Reader:ungraded_listing(list)
    local address, item = self:address(list, "neighbour")
    local value = self:varint("neighbour.seq", 8 * (MAX_16 + 1) + 7)
    local status = value % 8
    require_that(STATUSES[status], "unknown status %d", status)
    return address, item, status, UNGRADED_COSTS[status], math.floor(value / 8)
end

function Reader:graded_listing(list, previous)
    local head, range = self:varint("a listing's head", MAX_8)
    local skipped, grade, address, item = math.floor(head / 32), head % 16
    if skipped == FAR then
        address, item = self:address(list, "neighbour")
    else
        require_that(skipped < FAR and previous > 0, "a listing has no address")
        address, item = add_node(list, "neighbour", range, math.min(previous + skipped + 1, MAX_32))
    end
    local cost, offered = COSTS[grade], math.min(grade, 1)
    if bit.band(head, HAS_OFFER) ~= 0 then offered = self:varint("neighbour.seq", MAX_16 + 1) end
    local status = not cost and grade or cost < 13 and 2 or cost < 28 and 3 or 4
    return address, item, status, cost, offered
end

function Reader:greeting(tree, flags)
    self:say("seq=%d", (self:number(tree, "seq", MAX_16)))
    local interval = self:number(tree, "interval", MAX_32)
    require_that(interval ~= 0, "the interval is 0")
    self:say("interval=%dms", interval)
    local previous = 0
    local count = self:list(tree, "neighbour", function(list)
        local start, read = self.offset, flags < GRADED and self.ungraded_listing or self.graded_listing
        local address, item, status, cost, offered = read(self, list, previous)
        require_that(address > previous, "the neighbours are not in ascending order")
        previous = address
        local range = self:since(start)
        item:add(fields["neighbour.status"], range, status)
        if cost then item:add(fields["neighbour.cost"], range, cost) end
        item:append_text(", " .. STATUSES[status])
        if offered > 0 then item:add(fields["neighbour.seq"], range, offered - 1) end
    end)
    self:say("neighbours=%d", count)
end

function Reader:advert(tree)
    local destination = self:address(tree, "destination")
    self:say("dst=%s", dotted(destination))
    self:say("seq=%d", (self:number(tree, "seq", MAX_16)))
    local rank = self:number(tree, "rank", MAX_16)
    local route = self:route(tree, "route")
    tree:add(fields.hops, self.tvb(0, 0), rank == 0 and 0 or math.min(#route + 1, MAX_8)):set_generated()
    self:say("rank=%d route=%s", rank, bracketed(route))
end

-- For each type: its valid flags, the fields that show them, and how to read what follows the base
-- address.
local messages = {}

messages[1] = {
    flags = { 0, 1, 2, 3, 8, 9, 10, 11 },
    shown = { "hello.kind" },
    read = function(r, tree, flags)
        r:say("(%s)", HELLO_KINDS[flags % GRADED])
        r:greeting(tree, flags)
    end,
}

messages[2] = { flags = { 0, 1, 8 }, shown = { "welcome.kind" }, read = function(r, tree, flags)
    if flags ~= 1 then return r:greeting(tree, flags) end
    r:say("(%s)", WELCOME_KINDS[flags])
    r:say("new=%s", dotted(r:address(tree, "new_node")))
    r:say("welcomer=%s", dotted(r:address(tree, "welcomer")))
end }

messages[3] = { flags = { 0 }, shown = {}, read = function(r, tree)
    r:say("radius=%d", (r:number(tree, "radius", MAX_8)))
    local path = r:route(tree, "path")
    require_that(#path > 0, "the path is empty")
    r:implied(tree, "new_node", path[1])
    r:say("new=%s path=%s", dotted(path[1]), bracketed(path))
end }

messages[4] = { flags = { 0 }, shown = {}, read = function() end }

messages[5] = { flags = { 0 }, shown = {}, read = function(r, tree)
    r:say("entries=%d", (r:list(tree, "entry", function(list) r:address(list, "entry") end)))
end }

messages[6] = {
    flags = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 },
    shown = { "request.kind", "wants_further" },
    read = function(r, tree, flags)
        local kind = flags % WANTS_FURTHER
        r:say("(%s)", REQUEST_KINDS[kind])
        r:say("id=%d", (r:number(tree, "id", MAX_16)))
        r:say("radius=%d", (r:number(tree, "radius", MAX_8)))
        local destination = r:address(tree, "destination")
        r:say("dst=%s", dotted(destination))
        local needed, range = r:varint("needed_seq", MAX_16 + 1)
        if needed > 0 then
            tree:add(fields.needed_seq, range, needed - 1)
            r:say("needs=%d", needed - 1)
        end
        local path = r:route(tree, "path")
        local originator = path[1] or r.sender
        r:implied(tree, "originator", originator)
        r:say("orig=%s path=%s", dotted(originator), bracketed(path))
        local ahead = r:route(tree, "ahead")
        if kind < FULL_FLOOD or #ahead > 0 then
            r:say("%s=%s", kind == PRUNED_FLOOD and "relays" or "ahead", bracketed(ahead))
        end
        if flags >= RANKED then
            require_that(needed > 0, "a rank has no sequence number")
            r:say("or-rank<%d", (r:number(tree, "bound_rank", MAX_16)))
        end
    end,
}

messages[7] = { flags = { 0, 4, 8, 12 }, shown = { "wants_further" }, read = function(r, tree, flags)
    r:advert(tree)
    r:say("back=%s", bracketed(r:route(tree, "back")))
    local count = r:list(tree, "further_routes", function(list) r:route(list, "further") end)
    if count > 0 then r:say("further=%d", count) end
    if flags >= RANKED then r:say("step=%d", (r:number(tree, "step", MAX_16))) end
end }

messages[8] = { flags = { 0, 1 }, shown = { "error.kind" }, read = function(r, tree, flags)
    r:say("(%s)", ERROR_KINDS[flags])
    if flags == 1 then return r:say("dst=%s", dotted(r:address(tree, "destination"))) end
    r:say("id=%d", (r:number(tree, "id", MAX_16)))
    r:say("radius=%d", (r:number(tree, "radius", MAX_8)))
    r:say("reporter=%s", dotted(r:address(tree, "reporter")))
    r:say("lost=%s", dotted(r:address(tree, "lost")))
end }

messages[9] = { flags = { 0 }, shown = {}, read = function(r, tree)
    r:say("src=%s", dotted(r:address(tree, "source")))
    r:advert(tree)
end }

messages[10] = messages[4]

local function contains(list, wanted)
    for _, value in ipairs(list) do
        if value == wanted then return true end
    end
    return false
end

function Reader:message(tree)
    local range = self:take(1)
    local code = range:uint()
    tree:add(fields.type, range)
    local message = messages[code]
    require_that(message, "unknown type %d", code)
    tree:append_text(", " .. TYPES[code])
    self:say("%s", TYPES[code])

    range = self:take(1)
    local flags, item = range:uint(), tree:add(fields.flags, range)
    require_that(contains(message.flags, flags), "unknown flags %d", flags)
    for _, name in ipairs(message.shown) do item:add(fields[name], range) end

    range = self:take(4)
    self.sender = range:uint()
    tree:add(fields.sender, range)

    message.read(self, tree, flags)
    require_that(self.offset == self.tvb:reported_len(), "bytes follow the message")
end

function orp.dissector(tvb, pinfo, root)
    pinfo.cols.protocol = "ORP"
    local tree = root:add(orp, tvb())
    local reader = setmetatable({ tvb = tvb, offset = 0, words = {} }, Reader)
    local ok, fault = pcall(reader.message, reader, tree)
    if not ok then
        if type(fault) ~= "table" then error(fault, 0) end
        tree:add_proto_expert_info(fault.expert, fault.text)
        reader:say("[%s: %s]", fault.expert == malformed and "Malformed" or "Truncated", fault.text)
    end
    pinfo.cols.info = table.concat(reader.words, " ")
    return tvb:len()
end

DissectorTable.get("udp.port"):add(PORT, orp)
