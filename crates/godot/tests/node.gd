extends "suite.gd"
## Threads, errors and memory.


func test_a_thread_makes_the_same_level():
	var sample = added(load("res://demo/sample.tscn").instantiate())
	var at_once = generator_for(sample, added(Node2D.new()), Vector2i(40, 30))
	var later = generator_for(sample.get_path(), added(Node2D.new()), Vector2i(40, 30))
	var shares = []
	later.progressed.connect(shares.append)
	check(at_once.generate() == OK and later.start() == OK and later.is_busy(), "begun")
	await later.finished
	check(not later.is_busy() and cells_of(later.target) == cells_of(at_once.target), "the same")
	check(shares.size() > 0 and shares.max() <= 1, "progress")
	await process_frame


func test_a_cancelled_or_freed_node_draws_nothing():
	var target = added(TileMapLayer.new())
	var own = generator_for(cave(), target, Vector2i(900, 900))
	own.start()
	await process_frame
	own.cancel()
	check(not own.is_busy(), "cancelled")
	own.start()
	own.free()
	await process_frame
	check(target.get_used_cells().is_empty(), "nothing")


func test_faults_are_errors_that_say_why():
	var freed = Node2D.new()
	var faults = [
		["sample", null, "needs a sample"],
		["sample", drawn([]), "no cells"],
		["sample", added(Node.new()), "TileMapLayer or a GridMap"],
		["sample", "res://none.tmx", "none.tmx"],
		["target", freed, "needs a target"],
		["target", added(GridMap.new()), "cannot be a GridMap"],
		["size", Vector2i(-3, 4), "at least 1x1"],
		["size", Vector2i(2000000, 2000000), "memory"],
		["recipe", "\nlevel = [", "recipe:2"],
		["recipe", "constraint = [{ kind = 'border', tiles = 'lava' }]", "lava"],
	]
	for fault in faults:
		var own = generator_for(cave(), added(TileMapLayer.new()), Vector2i(8, 8))
		var messages = []
		own.failed.connect(messages.append)
		own.set(fault[0], fault[1])
		if fault[2] == "needs a target":
			freed.free()
		check(own.generate() != OK and messages == [own.get_error()], fault[2])
		check(fault[2] in own.get_error(), own.get_error())


func resident_kilobytes():
	var status = FileAccess.open("/proc/self/statm", FileAccess.READ)
	return 4 * int(status.get_line().split(" ")[1])


func test_a_thousand_levels_leak_nothing():
	var own = generator_for(cave(), added(TileMapLayer.new()), Vector2i(12, 12))
	own.recipe = "search.resemble = 0.02\nlevel.solid = []"
	var before = []
	for round in 1200:
		if round == 200:
			before = [Performance.get_monitor(Performance.OBJECT_COUNT), resident_kilobytes()]
		own.clear()
		# A level's collision shapes are objects, so both counts are of the same level.
		own.seed = round % 200
		check(own.generate() == OK, round)
		own.target.update_internals()
	var objects = Performance.get_monitor(Performance.OBJECT_COUNT) - before[0]
	check(objects == 0, objects)
	check(resident_kilobytes() - before[1] < 1000, resident_kilobytes() - before[1])
