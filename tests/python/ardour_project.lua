-- Makes an Ardour project at 150 BPM in which one bus of Chipdeck feeds the master. Arguments: folder, bus.
local folder, bus = arg[1], tonumber(arg[2])
local function channels(kind, count) return ARDOUR.ChanCount(ARDOUR.DataType(kind), count) end

AudioEngine:set_backend("None (Dummy)", "", "")
local session = create_session(folder, "project", 48000)
local chipdeck = ARDOUR.LuaAPI.new_plugin_info("Chipdeck", ARDOUR.PluginType.VST3)
assert(not chipdeck:isnil(), "Ardour has not found Chipdeck")

-- Strict I/O gives the track the main bus alone.
local is_strict = bus == 0
local tracks = session:new_midi_track(channels("midi", 1), channels("audio", 2), is_strict, chipdeck, nil, nil, 1,
  "chipdeck", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true)
local track = tracks:front()

-- Ardour connects a new track in the background, so wait before undoing that.
ARDOUR.LuaAPI.usleep(1000000)
track:output():disconnect_all(nil)
track:panner_shell():set_bypassed(true)
for side = 0, 1 do
  track:output():audio(2 * bus + side):connect(session:master_out():input():audio(side):name())
end

local tempo_map = Temporal.TempoMap.fetch_writable()
tempo_map:set_tempo(Temporal.Tempo(150, 150, 4), Temporal.timepos_t(0))
Temporal.TempoMap.update(tempo_map)

session:save_state("", false, false, false, false, false)
print("saved")
close_session()
